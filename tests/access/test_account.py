"""The account page, tokens, and how long a session lasts."""

from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from auction_platform.access.sessions import keep_signed_in
from auction_platform.market.models import ApiToken
from tests.support.access import (
    NEW_PASSWORD,
    code_now,
    enrol,
    give_password,
    is_signed_in,
    offered_key,
    recovery_codes,
    shown,
)
from tests.support.terms import bid
from tests.support.world import PASSWORD, errors

CONFIRMED = {"password": PASSWORD}
NEW = {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}


def works(key):
    return Client().get("/api/v1/auctions/", headers={"Authorization": f"Token {key}"}).status_code == 200


def test_changing_the_password_signs_out_the_other_browsers(world):
    here, there = give_password("S1")[0], give_password("S1")[0]
    assert here.post("/account/password/", {**CONFIRMED, **NEW}).url == "/account/"
    assert (is_signed_in(here), is_signed_in(there)) == (True, False)
    assert is_signed_in(give_password("S1", NEW_PASSWORD)[0])


@pytest.mark.parametrize("page", ["password", "second-factor", "second-factor/off", "recovery-codes", "tokens/new"])
def test_each_change_asks_for_the_password_and_guesses_are_throttled(world, page):
    answers = [world.browser("S1").post(f"/account/{page}/", {"password": "a guess", **NEW}) for _ in range(5)]
    assert "not your password" in errors(answers[0])
    assert answers[-1].status_code == 429
    kept = AccessAttempt.objects.get().post_data
    assert "a guess" not in kept
    assert NEW_PASSWORD not in kept


def test_a_trader_may_choose_a_second_factor_and_drop_it(world):
    here, there = give_password("S1")[0], give_password("S1")[0]
    key = offered_key(here.get("/account/second-factor/"))
    assert recovery_codes(here.post("/account/second-factor/", {**CONFIRMED, "code": code_now(key)}))
    assert (is_signed_in(here), is_signed_in(there)) == (True, False)
    assert give_password("S1")[1].url == "/sign-in/code/"
    here.post("/account/second-factor/off/", CONFIRMED)
    assert is_signed_in(give_password("S1")[0])


def test_an_operator_can_replace_but_not_drop_theirs(world):
    client, old_key, _ = enrol(world, "operator")
    assert "stays on" in errors(client.post("/account/second-factor/off/", CONFIRMED))
    key = offered_key(client.get("/account/second-factor/"))
    old_codes = recovery_codes(client.post("/account/second-factor/", {**CONFIRMED, "code": code_now(key)}))
    codes = recovery_codes(client.post("/account/recovery-codes/", CONFIRMED))
    for code, good in ((old_key, False), (key, True), (old_codes[0], False), (codes[0], True)):
        world.clock.shift(30)
        other, _ = give_password("operator")
        other.post("/sign-in/code/", {"code": code_now(code) if isinstance(code, bytes) else code})
        assert is_signed_in(other) is good


def test_a_token_is_shown_once_stored_hashed_and_expires(world):
    client = world.browser("S1")
    key = shown(client.post("/account/tokens/new/", {**CONFIRMED, "name": "Desk", "days": 2}), "token")
    assert key not in client.get("/account/").text
    assert key not in str(ApiToken.objects.values().get(name="Desk"))
    world.clock.shift(timedelta(days=2, seconds=-1))
    assert works(key)
    world.clock.shift(1)
    assert not works(key)
    assert "Expired" in world.browser("S1").get("/account/").text


def test_only_its_owner_and_the_operator_revoke_a_token(world):
    own = reverse("revoke-token", args=[world.users["S1"].api_tokens.get().digest])
    console = reverse("admin:market_apitoken_revoke", args=[world.users["S2"].api_tokens.get().pk])
    assert world.browser("S2").post(own).status_code == 404
    assert world.browser("regulator").post(console, follow=True).status_code == 403
    assert console in world.browser("operator").get(reverse("admin:market_apitoken_changelist")).text
    for who, page, owner in (("S1", own, "S1"), ("operator", console, "S2")):
        assert "cannot be undone" in world.browser(who).get(page).text
        assert works(world.tokens[owner])
        assert "is revoked" in world.browser(who).post(page, follow=True).text
        assert not works(world.tokens[owner])
        assert "revoked already" in world.browser(who).post(page, follow=True).text
    assert world.browser("operator").get("/admin/").text.count("Revoked an API token: tests") == 2


def test_a_token_costs_one_query_and_touches_no_session(world):
    run = world.open()
    with CaptureQueriesContext(connection) as queries:
        assert run.bid("S1", 40).status_code == 201
        run.view("S1")
    asked = [query["sql"] for query in queries]
    assert sum("market_apitoken" in sql for sql in asked) == 2
    assert not [sql for sql in asked if any(table in sql for table in ("django_session", "axes_", "otp_"))]


def test_a_session_ends_after_four_idle_hours(world):
    client, _ = give_password("S1")
    world.clock.shift(timedelta(hours=3))
    client.get("/", headers={"X-Background": "1"})  # the front page refreshing itself is no use of the session
    world.clock.shift(timedelta(hours=1, seconds=1))
    keep_signed_in([client.session.session_key])
    assert not is_signed_in(client)


@pytest.mark.parametrize("by", ["polling", "socket"])
def test_an_open_auction_keeps_the_session_and_its_cookie(world, by):
    run = world.announced()
    client, answer = give_password("S1")
    cookie = answer.cookies["sessionid"]
    assert (cookie["max-age"], cookie["expires"]) == ("", "")
    for _ in range(12):
        world.clock.shift(timedelta(hours=1))
        if by == "polling":
            client.get(f"/api/v1/auctions/{run.id}/")
        else:
            keep_signed_in([cookie.value])
    assert is_signed_in(client)


def test_a_bid_by_cookie_needs_the_csrf_token_and_our_origin(world):
    run, client = world.open(), Client(enforce_csrf_checks=True)
    client.force_login(world.users["S1"], "django.contrib.auth.backends.ModelBackend")
    token = {"X-CSRFToken": client.get("/account/").cookies["csrftoken"].value}
    for headers, status in (({}, 403), ({**token, "Origin": "http://elsewhere.example"}, 403), (token, 201)):
        answer = client.post(f"/api/v1/auctions/{run.id}/bids/", bid(40, round=1), "application/json", headers=headers)
        assert answer.status_code == status


@pytest.mark.parametrize("path", ["/", "/account/", "/admin/market/user/", "/api/v1/auctions/", "/nowhere/"])
def test_every_answer_forbids_inline_script_and_caching(world, path):
    answer = world.browser("operator").get(path)
    assert answer["Content-Security-Policy"].startswith("default-src 'self';")
    assert "unsafe" not in answer["Content-Security-Policy"]
    assert "no-store" in answer["Cache-Control"]
