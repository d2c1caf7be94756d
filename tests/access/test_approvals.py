"""While a real auction is at stake, giving access waits for a second person."""

import re
from datetime import timedelta

import pytest
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from auction_platform.access.models import Approval
from auction_platform.market.models import User
from tests.call import support as calls
from tests.support.access import NEW_PASSWORD, follow_link, give_password, is_signed_in, shown
from tests.support.approvals import (
    add_user,
    answer,
    edit_user,
    has_a_link,
    new_link,
    request_behind,
    reset_second_factor,
    take_over,
)
from tests.support.waiting import wait_until
from tests.support.world import MONDAY


def user(name):
    return User.objects.filter(username=name).first()


def has_second_factor(name):
    return TOTPDevice.objects.filter(user__username=name).exists()


GRANTS = {
    "a trader": (lambda world: add_user(world), lambda: user("new")),
    "a regulator": (lambda world: add_user(world, member=None, role="regulator"), lambda: user("new")),
    "an operator": (lambda world: add_user(world, member=None, role="operator"), lambda: user("new")),
    "enabling": (lambda world: edit_user(world, "former", is_active=True), lambda: user("former").is_active),
    "an address": (lambda world: edit_user(world, "S1", email="a@example.org"), lambda: user("S1").email),
    "acting": (lambda world: edit_user(world, "watcher", view_only=False), lambda: not user("watcher").view_only),
    "a reset": (lambda world: reset_second_factor(world, "S1"), lambda: not has_second_factor("S1")),
}


@pytest.fixture
def people(world):
    member = world.users["S1"].member
    world.add_user("watcher", member=member, view_only=True)
    world.add_user("colleague", member=member)
    world.add_user("former", member=member, is_active=False)
    TOTPDevice.objects.create(user=world.users["S1"])
    return world


@pytest.mark.parametrize("grant", GRANTS)
def test_each_grant_waits_for_a_second_person(people, grant):
    ask, is_given = GRANTS[grant]
    people.announced(real=True)
    request = request_behind(ask(people))
    assert answer(people, "operator", request).status_code == 409
    assert not is_given()
    assert answer(people, "regulator", request).status_code == 302
    assert is_given()
    assert answer(people, "regulator", request).status_code == 409


def test_nothing_waits_for_a_draft_a_practice_or_an_ended_auction(people):
    people.draft(real=True)
    people.open()
    people.announced(real=True).post("operator", "cancel", {"reason": "A sample"})
    for grant, (ask, is_given) in GRANTS.items():
        if grant not in ("a regulator", "an operator"):
            ask(people)
            assert is_given(), grant
    assert not Approval.objects.exists()


def test_a_member_outside_the_auction_waits_for_as_long_as_it_could_join(world):
    run = world.announced(real=True)
    assert request_behind(add_user(world, member="S4"))
    run.until("submission")
    assert shown(add_user(world, "later", member="S4"), "link")
    assert request_behind(add_user(world, "inside", member="S1"))


def test_every_member_can_join_a_call_so_every_member_waits(world):
    calls.enter_prices(world, reference_price="50.00")
    calls.open_call(world, practice=False)
    world.add_member("LATE")
    assert request_behind(add_user(world, member="LATE"))


def test_the_link_is_shown_once_after_approval_to_whoever_asked(world):
    world.open(real=True)
    request = request_behind(new_link(world, "S1"))
    assert not has_a_link(world.browser("operator").get(request.get_absolute_url()).text)
    assert answer(world, "operator", request, "collect-link").status_code == 409
    assert not has_a_link(answer(world, "regulator", request).text)
    assert answer(world, "regulator", request, "collect-link").status_code == 409
    take_over(world, "S1", answer(world, "operator", request, "collect-link"))
    assert answer(world, "operator", request, "collect-link").status_code == 409


def test_one_click_of_a_colleague_brings_back_a_trader_who_has_lost_everything(people):
    people.open(real=True)
    request = request_behind(reset_second_factor(people, "S1", link="on"))
    assert "She rang" in people.browser("colleague").get("/access/").text
    take_over(people, "S1", answer(people, "colleague", request))
    assert is_signed_in(give_password("S1", NEW_PASSWORD)[0])
    assert answer(people, "operator", request, "collect-link").status_code == 409


def test_no_link_is_mailed_before_approval(world, settings, mailoutbox):
    settings.SENDS_MAIL = True
    world.announced(real=True)
    request = request_behind(add_user(world, email="new@example.org"))
    assert not mailoutbox
    assert "mailed to new@example.org" in world.browser("regulator").get(request.get_absolute_url()).text
    answer(world, "regulator", request)
    (mail,) = mailoutbox
    assert follow_link(re.search(r"http\S+", mail.body)[0])[1].status_code == 302
    assert answer(world, "operator", request, "collect-link").status_code == 409


def test_only_the_members_own_acting_users_have_a_say(people):
    people.announced(real=True)
    request = request_behind(edit_user(people, "watcher", view_only=False))
    for how in ("approve", "decline"):
        assert [answer(people, who, request, how).status_code for who in ("watcher", "S2")] == [409, 404]
    of_a_regulator = request_behind(new_link(people, "regulator"))
    assert answer(people, "S1", of_a_regulator).status_code == 404
    assert answer(people, "S1", request, "decline").status_code == 302
    assert answer(people, "regulator", request).status_code == 409
    assert user("watcher").view_only


def test_no_chain_of_puppets_makes_a_second_person(world):
    take_over(world, "puppet", add_user(world, "puppet", member=None, role="operator"))
    take_over(world, "grandchild", add_user(world, "grandchild", member=None, by="puppet", role="regulator"))
    take_over(world, "sibling", add_user(world, "sibling", member=None, role="operator"))
    take_over(world, "S1", new_link(world, "S1"))
    world.announced(real=True)
    one_person = ("operator", "puppet", "sibling", "grandchild", "S1")
    for asker in one_person[:3]:
        request = request_behind(add_user(world, by=asker))
        assert {answer(world, who, request).status_code for who in one_person} == {409}
    assert not user("new")
    assert answer(world, "regulator", request).status_code == 302


@pytest.mark.parametrize(("days_before", "counts"), [(31, True), (29, False)])
def test_lately_is_counted_back_from_the_announcement(world, days_before, counts):
    world.clock.move_to(MONDAY - timedelta(days=days_before))
    take_over(world, "second", add_user(world, "second", member=None, role="operator"))
    world.clock.move_to(MONDAY)
    world.open(real=True)  # three days on
    assert (answer(world, "second", request_behind(add_user(world))).status_code == 302) is counts


def test_a_link_kept_from_before_the_announcement_waits_for_the_end(world):
    kept = shown(new_link(world, "S1"), "link")
    opened = Client()
    form = opened.get(kept).url
    run = world.announced(real=True)
    assert follow_link(kept)[1].status_code == 404
    assert opened.post(form, {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD}).status_code == 404
    run.post("operator", "cancel", {"reason": "A sample"})
    assert follow_link(kept)[1].status_code == 302


def test_a_forgotten_password_goes_only_to_an_address_that_no_operator_entered_lately(world, settings, mailoutbox):
    settings.SENDS_MAIL = True
    User.objects.filter(username="S2").update(email="s2@example.org")
    edit_user(world, "S1", email="operator@example.org")
    Client().post("/password/forgotten/", {"email": "operator@example.org"})
    kept = re.search(r"http\S+", wait_until(lambda: mailoutbox, "the mail").pop().body)[0]
    world.announced(real=True)
    assert follow_link(kept)[1].status_code == 404
    world.clock.shift(600)
    for address in ("operator@example.org", "s2@example.org"):
        Client().post("/password/forgotten/", {"email": address})
    (mail,) = wait_until(lambda: mailoutbox, "the mail")
    assert mail.to == ["s2@example.org"]
    assert follow_link(re.search(r"http\S+", mail.body)[0])[1].status_code == 302


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda world: world.clock.shift(timedelta(days=1, seconds=1)),
        lambda world: edit_user(world, "S1", is_active=False),
        lambda world: answer(world, "regulator", request_behind(edit_user(world, "S1", email="x@example.org"))),
        lambda world: User.objects.filter(username="operator").update(is_active=False),
    ],
)
def test_a_request_lapses_when_things_move_on(world, meanwhile):
    world.announced(real=True)
    request = request_behind(new_link(world, "S1"))
    meanwhile(world)
    refused = answer(world, "regulator", request)
    assert (refused.status_code, "Lapsed" in refused.text) == (409, True)


def test_a_form_that_gives_and_takes_takes_at_once(people):
    people.announced(real=True)
    request = request_behind(edit_user(people, "S1", view_only=True, email="x@example.org"))
    assert (user("S1").view_only, user("S1").email) == (True, "")
    assert request_behind(edit_user(people, "S1", email="x@example.org")) == request


def test_two_requests_cannot_add_one_username(world):
    world.announced(real=True)
    first, second = (request_behind(add_user(world, name)) for name in ("new", "NEW"))
    assert [answer(world, "regulator", request).status_code for request in (first, second)] == [302, 409]


@pytest.mark.parametrize("lookup", ["user/?password__startswith=a", "apitoken/?digest__startswith=a"])
def test_a_list_cannot_be_filtered_by_a_secret(world, lookup):
    assert world.browser("operator").get(f"/admin/market/{lookup}").status_code == 400
    assert world.browser("operator").get("/admin/market/user/?role__exact=trader").status_code == 200
