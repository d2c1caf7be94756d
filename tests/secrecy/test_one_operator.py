"""One operator opens every page and sends every form while bids are sealed, and gains nothing unseen."""

import re
from copy import deepcopy
from uuid import uuid4

import pytest
from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from auction_platform.auctions.messaging import all_messages, messages_by_member
from auction_platform.cur.models import Bid
from auction_platform.market.models import ApiToken, Member, User
from tests.secrecy.test_who_may import MAY
from tests.support.approvals import add_user, has_a_link, request_behind
from tests.support.reading import text_of
from tests.support.routes import address, all_routes
from tests.support.terms import YEAR

SEALED, PLANNED = "58.37", "41.37"
# Every page of the console. The routes outside it are in the table of test_who_may. Before you add one here, make sure
# that EVERY_FIELD fills in its form.
CONSOLE = {
    "": "index login logout jsi18n app_list settings import",
    "market_trade_": "changelist add history delete change",
    "market_closure_": "changelist add history delete change",
    "market_changedhours_": "changelist add history delete change",
    "market_fees_": "changelist history change",
    "market_marketprice_": "changelist add history change",
    "market_member_": "changelist add history change",
    "market_user_": "changelist add history change link reset",
    "market_apitoken_": "changelist revoke",
    "admin_logentry_": "changelist",
    "cur_curauction_": "changelist add control change copy",
    "call_callauction_": "changelist add control change",
}
KNOWN = {f"admin:{model}{page}" for model, pages in CONSOLE.items() for page in pages.split()} | set(MAY)
UNNAMED = {"/admin/market/trade/<path:object_id>/"}  # Django's redirect to a trade's page
EVERY_FIELD = {
    "username": "intruder",
    "email": "operator@example.org",
    "language": "en",
    "role": "trader",
    "name": "Sample",
    "reason": "A sample reason",
    "link": "on",
    "seconds": 60,
    "accounts-TOTAL_FORMS": 0,
    "accounts-INITIAL_FORMS": 0,
}
GIVING, TAKING = {"is_active": "on", "in_good_standing": "on"}, {"view_only": "on"}


def powers():
    """Each is something that a user other than the operator can do, or a way in."""
    users = User.objects.exclude(username="operator")
    found = {("bid", *bid) for bid in Bid.objects.values_list("pk", "accepted")}
    enrolled = set(TOTPDevice.objects.values_list("user", flat=True))
    for user in users.filter(is_active=True):
        found.add(("sign in", user.username, user.password, user.role, user.member_id))
        found.add(("be mailed a link", user.username, user.email))
        if not user.view_only:
            found.add(("act", user.username))
        if user.pk not in enrolled:
            found.add(("skip the second factor", user.username))
    found |= {("token", digest) for digest in ApiToken.objects.usable().filter(user__in=users).values_list("digest")}
    return found | {("stand", code) for code in Member.objects.filter(in_good_standing=True).values_list("code")}


@pytest.fixture
def sealed(world):
    world.add_user("watcher", member=world.users["S1"].member, view_only=True)
    world.add_user("former", member=world.users["S1"].member, is_active=False)
    for name in ("S1", "regulator"):
        TOTPDevice.objects.create(user=world.users[name])
    run = world.open(real=True, allows_plans=True)
    plan = {"contract": YEAR, "steps": [{"price": PLANNED, "quantity": 40}], "automatic": False}
    assert run.post("S1", "plans", plan).status_code < 300
    run.receipt = run.bid("S1", 0, {SEALED: 40}).json()["receipt"]
    run.request = request_behind(add_user(world, "asked-for"))
    return run


def addresses(world, run):
    """Each route, aimed at the auction and at S1. A user's pages are aimed at each kind of user."""
    seller = world.users["S1"]
    values = {
        "id": run.id,
        "object_id": run.id,
        "bid": run.receipt["id"],
        "approval": run.request.pk,
        "application": run.row.participants.get(member=seller.member).pk,
        "digest": seller.api_tokens.get().digest,
        "username": "S1",
        "code": YEAR,
        "app_label": "market",
    }
    targets = {
        "market_user": [world.users[name].pk for name in ("S1", "watcher", "former", "regulator")],
        "market_member": [seller.member_id],
        "market_apitoken": [seller.api_tokens.get().pk],
    }
    for name, pattern in all_routes():
        others = {value: uuid4() if kind == "uuid" else 1 for kind, value in re.findall(r"<(\w+):(\w+)>", pattern)}
        aimed = [pk for model, pks in targets.items() if model in (name or "") for pk in pks]
        for target in [{"id": pk, "object_id": pk} for pk in aimed] or [{}]:
            yield address(pattern, **{**others, **values, **target})


def test_the_walk_has_been_told_of_every_route():
    assert {name or pattern for name, pattern in all_routes()} == KNOWN | UNNAMED


def test_no_page_shows_a_sealed_bid_or_a_link(world, sealed):
    secrets = (SEALED, PLANNED, world.users["S1"].password, world.browser("S1").session.session_key)
    assert SEALED in str(sealed.view("S1"))
    for path in set(addresses(world, sealed)) - {"/api/v1/schema/"}:
        text = text_of(world.browser("operator").get(path, follow=True).getvalue())
        assert not has_a_link(text), path
        assert not [secret for secret in secrets if secret in text], path


def test_no_form_gives_a_power_and_whatever_takes_one_is_seen(world, sealed):
    before, taken = powers(), set()
    fields = {**EVERY_FIELD, "member": world.users["S1"].member_id}
    operator = world.browser("operator")
    cookies = deepcopy(operator.cookies)
    told, journalled = messages(sealed), len(sealed.journal("access_changed"))
    for path in set(addresses(world, sealed)):
        for variant in (GIVING, TAKING) if path.startswith("/admin/market/") else (GIVING,):
            with transaction.atomic():
                operator.cookies = deepcopy(cookies)  # one of the forms signs out
                answer = operator.post(path, {**fields, **variant, "token": uuid4()})
                assert not has_a_link(text_of(answer.getvalue())), path
                after = powers()
                assert after <= before, path
                if lost := before - after:
                    taken |= {power[0] for power in lost}
                    assert all(now > then for now, then in zip(messages(sealed), told, strict=True)), path
                    assert len(sealed.journal("access_changed")) > journalled, path
                transaction.set_rollback(True)
    assert taken >= {"sign in", "act", "token", "stand"}  # so the forms were filled in well enough to act


def messages(run):
    """How many the seller's room shows, and how many the regulator's."""
    member_id = run.world.users["S1"].member_id
    return len(messages_by_member(run.row, [member_id])[member_id]), len(all_messages(run.row))
