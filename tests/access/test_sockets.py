"""Real sockets end with the sign-in that opened them."""

import re
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from uuid import uuid4

import pytest
import requests
from websockets.exceptions import ConnectionClosed, InvalidStatus

from auction_platform.data_folder import DataFolder
from tests.support.access import shown
from tests.support.site import Site, next_view
from tests.support.terms import lot
from tests.support.waiting import wait_until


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


def test_an_open_room_outlasts_the_four_idle_hours_that_end_another_session(tmp_path):
    start = datetime.now(UTC)
    with Site(tmp_path, clock_at=start) as site:
        site.web()
        run = site.announce(starts_at=start + timedelta(days=1))
        watching, idle = demo_browser(site, "S1"), demo_browser(site, "S2")

        def is_renewed():
            with closing(sqlite3.connect(DataFolder(site.data).database)) as database:
                (latest,) = database.execute("SELECT max(expire_date) FROM django_session").fetchone()
            return datetime.fromisoformat(f"{latest}Z") > start + timedelta(hours=6)

        with watching.socket(run, site.url) as socket:
            next_view(socket)
            site.travel(start + timedelta(hours=3))
            wait_until(is_renewed, "the socket to renew its session")
        site.travel(start + timedelta(hours=5))
        wait_until(lambda: datetime.fromisoformat(run.view()["server_time"]) > start + timedelta(hours=5), "the leap")
        assert ["/sign-in/" in one.get("/account/").url for one in (watching, idle)] == [False, True]
