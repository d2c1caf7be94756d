"""The one way in: password, second factor and throttling."""

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django_otp.plugins.otp_static.models import StaticToken

from tests.support.access import code_now, enrol, give_password, is_signed_in, offered_key, wrong_code
from tests.support.world import errors

CODE, ENROL = "/sign-in/code/", "/sign-in/second-factor/"


def test_a_trader_needs_only_the_password_unless_the_site_says_otherwise(world, settings):
    assert is_signed_in(give_password("S1")[0])
    settings.TRADERS_NEED_SECOND_FACTOR = True
    client, answer = give_password("S1")
    assert (answer.url, is_signed_in(client)) == (ENROL, False)


@pytest.mark.parametrize("who", ["operator", "regulator"])
def test_the_password_alone_opens_nothing_to_an_overseer(world, who):
    client, answer = give_password(who)
    assert answer.url == ENROL
    assert not is_signed_in(client)
    assert client.get("/admin/", follow=True).request["PATH_INFO"] == "/sign-in/"
    assert client.get("/account/").status_code == 302


def test_the_demo_does_without(world, settings):
    settings.DEMO = True
    assert is_signed_in(give_password("operator")[0])


def test_admins_own_sign_in_lets_nobody_in(world):
    client = Client()
    answer = client.post("/admin/login/", {"username": "operator", "password": "a sample password"})
    assert (answer.url, is_signed_in(client)) == ("/sign-in/?next=/admin/", False)


def test_enrolling_needs_the_apps_code_and_then_signs_in(world):
    client, _ = give_password("operator", then="/admin/")
    page = client.get(ENROL)
    key = offered_key(page)
    assert "data:image/svg+xml" in page.text
    assert offered_key(client.post(ENROL, {"code": wrong_code(key)})) == key
    assert not is_signed_in(client)
    assert 'href="/admin/">Continue' in client.post(ENROL, {"code": code_now(key)}).text
    assert client.get("/admin/").status_code == 200


def test_a_code_works_once(world):
    _, key, _ = enrol(world, "operator")
    first, second = give_password("operator", then="/admin/")[0], give_password("operator")[0]
    assert first.post(CODE, {"code": code_now(key)}).url == "/admin/"
    assert "has been used" in errors(second.post(CODE, {"code": code_now(key)}))
    assert (is_signed_in(first), is_signed_in(second)) == (True, False)


def test_a_recovery_code_works_once_and_is_not_stored(world):
    _, _, codes = enrol(world, "regulator")
    assert len(set(codes)) == 10
    assert not StaticToken.objects.filter(token__in=[*codes, *(code.replace("-", "") for code in codes)])
    for works in (True, False):
        client, _ = give_password("regulator")
        client.post(CODE, {"code": f" {codes[0].upper()} "})
        assert is_signed_in(client) is works


def test_someone_with_only_the_password_cannot_enrol_another_app(world):
    early, _ = give_password("operator")
    key = offered_key(early.get(ENROL))
    enrol(world, "operator")
    for client in (early, give_password("operator")[0]):
        assert client.post(ENROL, {"code": code_now(key)}).url == "/sign-in/"
        assert not is_signed_in(client)


@pytest.mark.parametrize("what", ["time passes", "the password changes", "the user is disabled"])
def test_a_half_finished_sign_in_ends(world, what):
    _, key, _ = enrol(world, "operator")
    client, _ = give_password("operator")
    user = world.users["operator"]
    if what == "time passes":
        world.clock.shift(16 * 60)
    elif what == "the password changes":
        user.set_password("another sample password")
    else:
        user.is_active = False
    user.save()
    assert client.post(CODE, {"code": code_now(key)}).url == "/sign-in/"
    assert "_auth_user_id" not in client.session


def test_the_way_on_stays_on_this_site(world):
    _, key, _ = enrol(world, "operator")
    client, _ = give_password("operator", then="https://elsewhere.example/")
    assert client.post(CODE, {"code": code_now(key)}).url == "/"


def test_each_wrong_code_doubles_the_wait_in_every_browser(world):
    _, key, _ = enrol(world, "operator")
    client, _ = give_password("operator")
    for wait in (0, 1, 2, 4):
        world.clock.shift(wait)
        assert "wrong" in errors(client.post(CODE, {"code": wrong_code(key)}))
    other, _ = give_password("operator")
    assert "Try again in 8 s" in errors(other.post(CODE, {"code": code_now(key)}))
    world.clock.shift(8)
    other.post(CODE, {"code": code_now(key)})
    assert is_signed_in(other)


def test_a_rival_without_the_password_cannot_cause_that_wait(world):
    _, key, _ = enrol(world, "operator")
    rival, _ = give_password("operator", "a guess", REMOTE_ADDR="192.0.2.9")
    assert {rival.post(CODE, {"code": wrong_code(key)}).url for _ in range(5)} == {"/sign-in/"}
    client, _ = give_password("operator")
    client.post(CODE, {"code": code_now(key)})
    assert is_signed_in(client)


def guess(times=5, **meta):
    return [give_password("S1", "a guess", **meta)[1].status_code for _ in range(times)]


def test_wrong_passwords_stop_that_user_at_that_address_for_five_minutes(world):
    assert guess(REMOTE_ADDR="192.0.2.9") == [200, 200, 200, 200, 429]
    world.clock.shift(4 * 60)
    client, answer = give_password("S1", REMOTE_ADDR="192.0.2.9")
    assert (answer.status_code, is_signed_in(client)) == (429, False)
    assert "Too many wrong passwords" in answer.text
    assert is_signed_in(give_password("S1", REMOTE_ADDR="192.0.2.1")[0])
    assert is_signed_in(give_password("S2", REMOTE_ADDR="192.0.2.9")[0])
    assert world.api("S1", "GET", "auctions/", REMOTE_ADDR="192.0.2.9").status_code == 200
    assert give_password("S1", REMOTE_ADDR="192.0.2.9")[1].status_code == 429
    world.clock.shift(61)
    assert is_signed_in(give_password("S1", REMOTE_ADDR="192.0.2.9")[0])


def test_behind_the_proxy_only_its_own_entry_counts(world, settings):
    settings.BEHIND_TLS_PROXY = True
    guess(HTTP_X_FORWARDED_FOR="192.0.2.1, 192.0.2.9")
    assert give_password("S1", HTTP_X_FORWARDED_FOR="192.0.2.7, 192.0.2.9")[1].status_code == 429
    assert give_password("S1", HTTP_X_FORWARDED_FOR="192.0.2.1")[1].status_code == 302
    assert give_password("S1", "a guess", HTTP_X_FORWARDED_FOR="unknown")[1].status_code == 200


def test_without_the_proxy_the_header_is_ignored(world):
    guess(HTTP_X_FORWARDED_FOR="192.0.2.9")
    assert give_password("S1", HTTP_X_FORWARDED_FOR="192.0.2.1")[1].status_code == 429


def test_the_operator_resets_a_lost_second_factor_on_record(world):
    theirs, _, codes = enrol(world, "regulator")
    operator, page = world.browser("operator"), reverse("admin:market_user_reset", args=[world.users["regulator"].pk])
    assert "required" in errors(operator.post(page, {"reason": " "}))
    assert is_signed_in(theirs)
    user_page = operator.post(page, {"reason": "Lost phone <b>"}, follow=True)
    for record in (user_page, operator.get(reverse("admin:admin_logentry_changelist")), operator.get("/admin/")):
        assert "Reset the second factor: Lost phone &lt;b&gt;" in record.text
    assert not is_signed_in(theirs)
    assert "Nothing was changed" in errors(operator.post(page, {"reason": "Again"}))
    enrol(world, "regulator")
    assert "wrong" in errors(give_password("regulator")[0].post(CODE, {"code": codes[0]}))


def test_a_sole_operator_resets_their_own_on_the_server(world):
    theirs, _, _ = enrol(world, "operator")
    call_command("reset_second_factor", "operator", reason="Lost phone")
    assert not is_signed_in(theirs)
    assert "Second factor reset on the server: Lost phone" in enrol(world, "operator")[0].get("/admin/").text
    for who, cause in (("nobody", "no user"), ("S1", "no second factor")):
        with pytest.raises(CommandError, match=cause):
            call_command("reset_second_factor", who, reason="Lost phone")
