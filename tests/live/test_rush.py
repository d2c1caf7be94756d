"""Bids that are served together share their look-ups, and each is still held to its own sign-in."""

import json
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection
from django.test import RequestFactory
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from auction_platform.cur.api import Bids
from auction_platform.live.receiving import rush
from auction_platform.market.models import User
from tests.support.terms import bid, lot

CSRF = "s" * 32


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setattr(rush, "close_old_connections", lambda: None)  # the test's own transaction is on it

    def together(run, sign_ins, report_failure=pytest.fail):
        path, body = f"/api/v1/auctions/{run.id}/bids/", bid(40, round=1)
        environs = [RequestFactory().post(path, body, "application/json", headers=one).environ for one in sign_ins]
        return rush.serve_together(WSGIHandler(), environs, report_failure)

    return together


def by_cookie(world, who):
    return with_session(world.browser(who).session.session_key)


def with_session(key):
    return {"Cookie": f"csrftoken={CSRF}; sessionid={key}", "X-CSRFToken": CSRF}


def by_token(world, who):
    return {"Authorization": f"Token {world.tokens[who]}"}


@pytest.mark.parametrize("sign_in", [by_cookie, by_token])
def test_a_crowd_takes_no_more_queries_and_each_bid_is_its_senders(world, serve, sign_in):
    def queries(count):
        sellers = [world.add_member(f"M{count}-{number}").code for number in range(count)]
        run = world.open(lot(sellers=dict.fromkeys(sellers, 40)))
        sign_ins = [sign_in(world, seller) for seller in sellers]
        with CaptureQueriesContext(connection) as asked:
            answers = serve(run, sign_ins)
        receipts = [json.loads(answer.content)["receipt"] for answer in answers]
        assert [(one["member"], one["status"]) for one in receipts] == [(seller, "accepted") for seller in sellers]
        return len(asked)

    assert queries(2) == queries(20)


def expire(user, sign_in):
    Session.objects.filter(pk=sign_in["Cookie"].rpartition("=")[2]).update(expire_date=timezone.now() - timedelta(1))


def change_password(user, sign_in):
    user.set_password("another sample password")
    user.save()


@pytest.mark.parametrize(
    ("spoil", "status"),
    [
        (expire, 401),
        (change_password, 401),
        (lambda user, sign_in: User.objects.filter(pk=user.pk).update(is_active=False), 401),
        (lambda user, sign_in: sign_in.update(with_session("z" * 32)), 401),
        (lambda user, sign_in: sign_in.update(with_session('"with a \\000 in it"')), 401),
        (lambda user, sign_in: sign_in.pop("X-CSRFToken"), 403),
        (lambda user, sign_in: sign_in.update(Origin="http://elsewhere.example"), 403),
    ],
    ids=["expired", "password changed", "disabled", "unknown", "odd cookie", "no CSRF token", "another origin"],
)
def test_a_spoilt_sign_in_is_refused_and_the_others_count(world, serve, spoil, status):
    run = world.open()
    spoilt = by_cookie(world, "S1")
    spoil(world.users["S1"], spoilt)
    assert [answer.status_code for answer in serve(run, [spoilt, by_cookie(world, "S2")])] == [status, 201]


@pytest.mark.parametrize(("sign_in", "failures"), [(by_cookie, 1), (by_token, 1), (lambda world, who: {}, 0)])
def test_a_fault_of_ours_is_an_outage_only_if_it_stops_someone_signed_in(world, serve, monkeypatch, sign_in, failures):
    run, reported = world.open(), []
    monkeypatch.setattr(Bids, "initial", lambda *request, **route: 1 / 0)
    (answer,) = serve(run, [sign_in(world, "S1")], lambda: reported.append(True))
    assert (answer.status_code, len(reported)) == (500, failures)
