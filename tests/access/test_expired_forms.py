"""An old tab still signs out, and a form that has expired keeps what was typed."""

import re
from datetime import timedelta
from html import unescape

import pytest
from django.test import Client
from django.urls import reverse

from auction_platform.market.models import Closure
from tests.support.world import PASSWORD

pytestmark = pytest.mark.once
TYPED = 'We cannot bid: "<b>" & more\nsecond line'
OLD_TOKEN = {"csrfmiddlewaretoken": "o" * 32}


def browser_of(world, who):
    client = Client(enforce_csrf_checks=True)
    sign_in(client, world, who)
    return client


def sign_in(client, world, who):
    client.force_login(world.users[who], "django.contrib.auth.backends.ModelBackend")
    client.get("/account/")


def hidden_fields(page):
    fields = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return {name: unescape(value) for name, value in fields}


def is_signed_in(client):
    return client.get("/account/").status_code == 200


@pytest.mark.parametrize("has_cookie", [True, False])
def test_sign_out_in_an_old_tab_signs_out(world, has_cookie):
    client = browser_of(world, "S1")
    if not has_cookie:
        del client.cookies["csrftoken"]
    answer = client.post("/sign-out/", OLD_TOKEN, headers={"Origin": "http://testserver"})
    assert (answer.status_code, answer.url, is_signed_in(client)) == (302, "/", False)


def test_an_old_tab_changes_language(world):
    answer = browser_of(world, "S1").post("/language/", {**OLD_TOKEN, "language": "pt"})
    assert answer.cookies["django_language"].value == "pt"


@pytest.mark.parametrize("origin", ["http://elsewhere.example", "null"])
def test_another_site_can_neither_sign_out_nor_have_its_form_offered(world, origin):
    client, run = browser_of(world, "S1"), world.open()
    for path in ("/sign-out/", reverse("send-message", args=[run.id])):
        answer = client.post(path, {**OLD_TOKEN, "text": "planted"}, headers={"Origin": origin})
        assert (answer.status_code, "planted" in answer.text) == (403, False)
    assert is_signed_in(client)


def test_a_form_from_an_old_tab_is_offered_again_in_the_present_users_name(world):
    client, run = browser_of(world, "S1"), world.open()
    path = reverse("send-message", args=[run.id])
    offered = client.post(path, {**hidden_fields(client.get(path)), **OLD_TOKEN, "text": TYPED})
    assert (offered.status_code, run.view("operator")["messages"]) == (403, [])
    assert ("Send it as S1" in offered.text, "<b>" in offered.text) == (True, False)
    assert client.post(path, hidden_fields(offered)).status_code == 302
    assert [message["text"] for message in run.view("operator")["messages"]] == [TYPED]


def test_a_dialog_of_a_page_drawn_for_another_user_neither_opens_nor_acts(world):
    client, run = browser_of(world, "S2"), world.open()
    path = reverse("send-message", args=[run.id])
    form = {**hidden_fields(client.get(path)), "text": TYPED}
    for_another, for_this_user = ({"X-Dialog": "1", "X-Page-User": name} for name in ("S1", "S2"))
    assert client.get(path, headers=for_another).status_code == 412
    assert client.post(path, form, headers=for_another).status_code == 412
    assert run.view("operator")["messages"] == []
    assert client.post(path, form, headers=for_this_user).status_code == 204


def test_a_console_form_outlives_its_sign_in(world):
    client, path = browser_of(world, "operator"), reverse("admin:market_closure_add")
    form = {**hidden_fields(client.get(path)), "day": "2027-06-01", "reason": "A sample"}
    world.clock.shift(timedelta(hours=5))
    offered = client.post(path, form)
    assert (offered.status_code, "Your sign-in has ended" in offered.text) == (403, True)
    assert not Closure.objects.exists()
    sign_in(client, world, "operator")
    assert client.post(path, hidden_fields(offered)).status_code == 302
    assert Closure.objects.get().reason == "A sample"


def test_a_password_is_never_sent_back(world):
    offered = Client(enforce_csrf_checks=True).post("/sign-in/", {**OLD_TOKEN, "username": "S1", "password": PASSWORD})
    assert (hidden_fields(offered)["username"], PASSWORD in offered.text) == ("S1", False)
