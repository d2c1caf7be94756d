"""Bids that are served together share their look-ups, and each is still held to its own sign-in."""

import json
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core.handlers.wsgi import WSGIHandler
from django.db import OperationalError, connection
from django.test import Client, RequestFactory
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from auction_platform.cur.actions.bidding import place_bids
from auction_platform.cur.api import Bids
from auction_platform.cur.models import Bid
from auction_platform.live.arrivals import ARRIVED_AT
from auction_platform.live.receiving import bid_path
from auction_platform.live.receiving.intake_api import worded
from auction_platform.market.models import User
from tests.support.terms import bid, lot

CSRF = "s" * 32


@pytest.fixture
def serve(monkeypatch):
    monkeypatch.setattr(bid_path, "close_old_connections", lambda: None)  # the test's own transaction is on it

    def together(run, sign_ins, report_failure=pytest.fail, body=None):
        path, body = f"/api/v1/auctions/{run.id}/bids/", body or bid(40, round=1)
        stamp = {ARRIVED_AT: timezone.now()}
        requests = [RequestFactory().post(path, body, "application/json", headers=one, **stamp) for one in sign_ins]
        return bid_path.serve_together(WSGIHandler(), [request.environ for request in requests], report_failure)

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


def test_one_failure_in_a_batch_sinks_no_other_request(world, serve, monkeypatch):
    def failing_for_s2(bids):
        assert "S2" not in [incoming.member.code for incoming in bids]
        return place_bids(bids)

    run, reported = world.open(lot(sellers={"S1": 40, "S2": 40, "S3": 40})), []
    monkeypatch.setattr(Bids, "place", staticmethod(failing_for_s2))
    answers = serve(run, [by_token(world, who) for who in ("S1", "S2", "S3")], lambda: reported.append(True))
    assert ([answer.status_code for answer in answers], len(reported)) == ([201, 500, 201], 1)
    assert [json.loads(answers[index].content)["receipt"]["member"] for index in (0, 2)] == ["S1", "S3"]


@pytest.mark.parametrize("step", ["read_bids", "place"])
def test_a_database_that_is_down_is_waited_for_once(world, serve, monkeypatch, step):
    def down(*arguments):
        attempts.append(step)
        raise OperationalError

    run, attempts, reported = world.open(), [], []
    monkeypatch.setattr(Bids, step, staticmethod(down))
    answers = serve(run, [by_token(world, "S1"), by_cookie(world, "S2")], lambda: reported.append(True))
    assert [(answer.status_code, json.loads(answer.content)["code"]) for answer in answers] == [
        (503, "unavailable")
    ] * 2
    assert (attempts, bool(reported)) == ([step], True)


def test_a_bid_that_django_would_turn_away_is_not_stored(world, serve, settings):
    run = world.open()
    assert serve(run, [{**by_token(world, "S1"), "Host": "elsewhere.example"}])[0].status_code == 400
    assert serve(run, [{**by_token(world, "S1"), "Accept": "text/html"}])[0].status_code == 406
    settings.SECURE_SSL_REDIRECT = True
    assert serve(run, [by_token(world, "S1")])[0].status_code == 301
    assert not Bid.objects.exists()


def test_each_answer_has_its_senders_language_and_the_headers_of_any_request(world, serve):
    run, too_much = world.open(), bid(41, round=1)
    sign_ins = [{**by_token(world, "S1"), "Accept-Language": code, "Idempotency-Key": "k"} for code in ("pt", "es")]
    together = serve(run, sign_ins, body=too_much)
    path = f"/api/v1/auctions/{run.id}/bids/"
    alone = [Client().post(path, too_much, "application/json", headers=sign_in) for sign_in in sign_ins]
    assert [(dict(answer.headers), answer.content) for answer in together] == [
        (dict(answer.headers), answer.content) for answer in alone
    ]
    assert together[0].content != together[1].content


def test_the_bids_of_one_request_share_a_stamp_and_a_key_and_each_is_judged_alone(world, serve, monkeypatch):
    def as_many_as_its_round(view, data):
        return [read_one(view, {**data, "round": number + 1})[0] for number in range(data["round"])]

    def send(count):
        (answer,) = serve(run, [{**by_token(world, "S1"), "Idempotency-Key": "k"}], body=bid(40, round=count))
        return json.loads(answer.content)

    run, read_one = world.open(), Bids.contents
    monkeypatch.setattr(Bids, "contents", as_many_as_its_round)
    monkeypatch.setattr(Bids, "answer", lambda view, outcomes: (200, [worded(outcome)[1] for outcome in outcomes]))
    first = send(2)
    assert [answer["status"] for answer in first] == ["accepted", "rejected"]
    assert first[0]["receipt"]["arrived_at"] == first[1]["receipt"]["arrived_at"]
    assert (send(2), send(3)["code"], Bid.objects.count()) == (first, "key_reused", 2)
