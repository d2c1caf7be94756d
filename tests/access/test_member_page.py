"""A member sees who has access as it, and can end any of it."""

import re

from django.urls import reverse

from auction_platform.market.models import User
from tests.support.access import give_password, is_signed_in
from tests.support.approvals import add_user


def link_to(page, action):
    return re.search(rf'href="(/access/[^"]*/{action}/)"', page.text)[1]


def test_a_member_sees_its_own_users_tokens_sessions_and_sign_ins_and_no_rivals(world):
    world.add_user("colleague", member=world.users["S1"].member, email="colleague@example.org")
    colleague, _ = give_password("colleague", REMOTE_ADDR="192.0.2.7", HTTP_USER_AGENT="<b>Sample browser")
    give_password("S2", REMOTE_ADDR="192.0.2.99")
    add_user(world, "rival-user", member="S2")
    page = world.browser("S1").get("/access/").text
    assert "colleague@example.org" in page
    assert page.count("192.0.2.7") == page.count("&lt;b&gt;Sample browser") == 2  # open, and in the history
    assert not any(text in page for text in ("192.0.2.99", "rival-user", "S2", colleague.session.session_key))
    colleague.post("/sign-out/")
    assert world.browser("S1").get("/access/").text.count("192.0.2.7") == 1


def test_a_trader_ends_a_colleagues_session_token_and_user(world):
    world.add_user("colleague", member=world.users["S1"].member)
    colleague, _ = give_password("colleague")
    trader = world.browser("S1")
    page = trader.get("/access/")
    trader.post(link_to(page, "end"))
    assert (is_signed_in(colleague), is_signed_in(trader)) == (False, True)
    trader.post(reverse("end-token", args=[world.users["colleague"].api_tokens.get().digest]))
    assert world.api("colleague", "GET", "auctions/").status_code == 401
    trader.post(link_to(page, "disable"))
    assert not User.objects.get(username="colleague").is_active
    changes = trader.get("/access/").text
    assert all(text in changes for text in ("Ended a session", "Revoked an API token", "Disabled the user"))


def test_a_trader_cannot_disable_itself(world):
    assert world.browser("S1").post(reverse("disable-colleague", args=["S1"])).status_code == 404
