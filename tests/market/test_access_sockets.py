"""Real sockets end with the sign-in that opened them."""

import re
from uuid import uuid4

import pytest
import requests
from websockets.exceptions import ConnectionClosed, InvalidStatus

from tests.support.access import shown
from tests.support.site import next_view
from tests.support.terms import lot


class Browser:
    def __init__(self, site, username, password):
        self.url, self.session = site.url, requests.Session()
        self.session.trust_env = False
        self.get("/sign-in/")
        self.post("/sign-in/", username=username, password=password)

    def get(self, path):
        return self.session.get(self.url + path, timeout=60)

    def post(self, path, **data):
        data["csrfmiddlewaretoken"] = self.session.cookies["csrftoken"]
        answer = self.session.post(self.url + path, data, timeout=60)
        assert answer.status_code == 200
        return answer

    def socket(self, run, origin):
        return run.socket(
            additional_headers={"Cookie": f"sessionid={self.session.cookies['sessionid']}"}, origin=origin
        )


def demo_browser(site, who):
    return Browser(site, site.account(who)["username"], site.account(who)["password"])


def closing_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        next_view(socket, lambda view: False)
    return closed.value.rcvd.code


@pytest.fixture
def run(site):
    return site.announce(lot(), seconds=(600, 600, 0, 0, 0, 0))


def test_a_cookie_opens_a_socket_only_from_our_own_origin(site, run):
    browser = demo_browser(site, "S1")
    for origin in (None, "null", "http://elsewhere.example", "http://127.0.0.1:1"):
        with pytest.raises(InvalidStatus, match="403"):
            browser.socket(run, origin)
    with browser.socket(run, site.url) as socket:
        assert next_view(socket)["id"] == run.id


def test_signing_out_closes_that_browsers_socket_and_no_other(site, run):
    leaving, staying = demo_browser(site, "S1"), demo_browser(site, "S1")
    with leaving.socket(run, site.url) as socket, staying.socket(run, site.url) as other:
        next_view(socket)
        leaving.post("/sign-out/")
        assert closing_code(socket) == 4401
        run.post("operator", "cancel", {"reason": "A test"})
        assert next_view(other, lambda view: view["status"] == "cancelled")


def test_revoking_a_token_closes_its_socket(site, run):
    browser = demo_browser(site, "S1")
    key = shown(browser.post("/account/tokens/new/", name="Desk", password=site.account("S1")["password"]), "token")
    with run.socket(additional_headers={"Authorization": f"Token {key}"}) as socket:
        next_view(socket)
        browser.post(re.search(r"/account/tokens/\w+/revoke/", browser.get("/account/").text)[0])
        assert closing_code(socket) == 4401


def test_disabling_a_user_closes_their_socket(site, run):
    operator, username, password = demo_browser(site, "operator"), uuid4().hex, "a sample password"
    invitation = operator.post("/admin/market/user/add/", username=username, role="regulator", language="en")
    form = operator.get(shown(invitation, "link").removeprefix(site.url)).url.removeprefix(site.url)
    operator.post(form, new_password1=password, new_password2=password)
    with Browser(site, username, password).socket(run, site.url) as socket:
        next_view(socket)
        operator.post(re.search(r"/admin/market/user/\d+/change/", invitation.text)[0], language="en")
        assert closing_code(socket) == 4401
