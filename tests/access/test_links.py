"""Invitations and forgotten passwords."""

import re
from datetime import timedelta

import pytest
from django.contrib.admin.models import LogEntry
from django.db import connection
from django.test import Client
from django.urls import reverse

from auction_platform.market.models import User
from tests.support.access import NEW_PASSWORD, enrol, follow_link, give_password, is_signed_in, shown
from tests.support.waiting import wait_until
from tests.support.world import errors

ADD, FORGOTTEN = "/admin/market/user/add/", "/password/forgotten/"


def invite(world, **fields):
    usual = {"username": "new", "language": "en", "role": "trader", "member": world.users["S1"].member_id}
    return world.browser("operator").post(ADD, {**usual, **fields})


def new_link(world, who):
    page = reverse("admin:market_user_link", args=[User.objects.get(username=who).pk])
    return shown(world.browser("operator").post(page), "link")


def link_in(mail):
    return re.search(r"http\S+", mail.body)[0]


def test_an_invited_user_sets_their_own_password_once(world):
    assert 'type="password"' not in world.browser("operator").get(ADD).text
    link = shown(invite(world), "link")
    assert not User.objects.get(username="new").has_usable_password()
    assert "too short" in errors(follow_link(link, "short")[1])
    client, answer = follow_link(link)
    assert (answer.url, is_signed_in(client)) == ("/sign-in/", False)
    assert follow_link(link)[1].status_code == 404
    assert is_signed_in(give_password("new", NEW_PASSWORD)[0])


def test_the_link_is_mailed_and_then_not_shown(world, settings, mailoutbox):
    settings.SENDS_MAIL, settings.SITE_URL = True, "http://auctions.example.org"
    page = world.browser("operator").get(invite(world, email="new@example.org").url)
    (mail,) = mailoutbox
    assert mail.to == ["new@example.org"]
    assert link_in(mail).startswith("http://auctions.example.org/password/")
    assert "mailed to new@example.org" in page.text
    assert link_in(mail) not in page.text
    assert follow_link(link_in(mail))[1].status_code == 302
    assert shown(invite(world, username="without-address"), "link")


def test_no_transaction_waits_for_the_mail_server(committed_world, settings, monkeypatch):
    settings.SENDS_MAIL, in_transaction = True, []
    monkeypatch.setattr(
        "django.core.mail.EmailMessage.send", lambda _: in_transaction.append(connection.in_atomic_block)
    )
    invite(committed_world, email="new@example.org")
    assert in_transaction == [False]


def test_a_mail_failure_shows_the_link(world, settings, tmp_path):
    (tmp_path / "a file").touch()
    settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "django.core.mail.backends.filebased.EmailBackend"
    settings.EMAIL_FILE_PATH = tmp_path / "a file"
    page = invite(world, email="new@example.org")
    assert "could not be sent" in page.text
    assert follow_link(shown(page, "link"))[1].status_code == 302


def test_a_link_ends_when_replaced_or_after_three_days(world):
    first, second, other = new_link(world, "S1"), new_link(world, "S1"), new_link(world, "S2")
    assert follow_link(first)[1].status_code == 404
    world.clock.shift(timedelta(days=3))
    assert follow_link(second)[1].status_code == 302
    world.clock.shift(1)
    assert follow_link(other)[1].status_code == 404


@pytest.mark.parametrize("path", ["/password/x/y/", "/password/MQ/set-password/", f"/password/{'OTk5' * 20}/a-b/"])
def test_a_mangled_link_says_so(world, path):
    assert "no longer works" in Client().get(path).text


def test_a_reset_signs_out_everywhere_and_keeps_the_second_factor(world):
    old, _, _ = enrol(world, "regulator")
    client, _ = follow_link(new_link(world, "regulator"))
    assert give_password("regulator", NEW_PASSWORD, client)[1].url == "/sign-in/code/"
    assert (is_signed_in(old), is_signed_in(client)) == (False, False)


def test_a_forgotten_password_comes_by_mail_and_tells_nobody_who_is_known(world, settings, mailoutbox):
    settings.SENDS_MAIL = True
    User.objects.filter(username="S1").update(email="s1@example.org")
    addresses = ("nobody@example.org", "S1@example.org", "s1@example.org")
    assert all("If a user has" in Client().post(FORGOTTEN, {"email": one}, follow=True).text for one in addresses)
    assert LogEntry.objects.count() == 1  # asking again at once sends no second mail
    (mail,) = wait_until(lambda: mailoutbox, "the mail")
    follow_link(link_in(mail))
    assert is_signed_in(give_password("S1", NEW_PASSWORD)[0])


def test_without_mail_the_page_says_to_ask_the_operator(world):
    User.objects.filter(username="S1").update(email="s1@example.org")
    for page in (Client().get(FORGOTTEN), Client().post(FORGOTTEN, {"email": "s1@example.org"})):
        assert "Ask the operator" in page.text
    assert not LogEntry.objects.exists()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"username": "s1"}, "Another user"),
        ({"member": ""}, "A trader belongs to a member"),
        ({"role": "regulator"}, "A trader belongs to a member"),
        ({"role": "operator", "member": "", "view_only": "on"}, "Only a trader"),
    ],
)
def test_a_wrong_invitation_adds_nobody(world, fields, cause):
    before = User.objects.count()
    assert cause in invite(world, **fields).text
    assert User.objects.count() == before
