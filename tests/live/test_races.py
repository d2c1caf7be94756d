"""Each race has a control: the same test must fail with its safeguard taken out."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection

from auction_platform.auctions import changes, lifecycle
from auction_platform.call.actions.ordering import Sent, place_all
from auction_platform.cur.actions.bidding import LotBid, place_bids
from auction_platform.cur.models import Bid as StoredBid
from auction_platform.live.receiving.intake import Incoming
from auction_platform.rules import outages
from auction_platform.rules.call.orders import Action, Side
from auction_platform.rules.cur.bids import Bid
from tests.call.support import open_call
from tests.support.terms import YEAR


@pytest.fixture(params=[True, False], ids=["locked", "control without the lock"])
def race(request, monkeypatch):
    """Runs an action in two threads, and asserts the outcome with the lock and its failure without."""
    locked, both_have_read = request.param, threading.Barrier(2)
    read = changes.lock if locked else lambda auction: type(auction).objects.get(pk=auction.pk)

    def read_and_meet(auction):
        row = read(auction)
        with suppress(threading.BrokenBarrierError):
            both_have_read.wait(0.3 if locked else 60)  # under the lock, they never can
        return row

    def in_thread(action):
        connection.ensure_connection()
        if not locked and connection.vendor == "sqlite":
            connection.transaction_mode = "DEFERRED"
        try:
            action()
        except DatabaseError:
            return False
        finally:
            connection.close()
        return True

    def run(action, outcome_is_right):
        monkeypatch.setattr(changes, "lock", read_and_meet)
        with ThreadPoolExecutor(2) as threads:
            no_errors = all(list(threads.map(in_thread, [action] * 2)))
        assert (no_errors and outcome_is_right()) is locked

    return run


def test_two_extensions_both_count(committed_world, race):
    run = committed_world.open()
    auction, operator = run.row, committed_world.users["operator"]
    later = auction.phase_ends_at + timedelta(seconds=20)
    race(lambda: lifecycle.extend(auction, operator, "Why", 10), lambda: run.row.phase_ends_at == later)


def test_two_timers_start_a_phase_once(committed_world, race):
    run = committed_world.announced().until("initial_information")
    committed_world.clock.shift(timedelta(seconds=4))
    race(lambda: lifecycle.advance(run.id), lambda: len(run.journal("phase_started")) == 2)


def test_a_bid_and_its_retry_are_stored_once(committed_world, race):
    run = committed_world.open()
    auction = run.row
    request = Incoming(
        auction, committed_world.users["S1"].member, "S1", auction.phase_started_at, LotBid(YEAR, 1, Bid(40, ())), "key"
    )
    race(lambda: place_bids([request]), lambda: StoredBid.objects.count() == len(run.journal("bid")) == 1)


def test_of_a_members_two_crossing_orders_only_one_stands(committed_world, race):
    auction, member = open_call(committed_world).row, committed_world.users["S1"].member
    requests = [
        Incoming(auction, member, "S1", auction.phase_started_at, Sent(Action.ENTER, "", side, Decimal("50.00"), 10))
        for side in Side
    ]
    race(
        lambda: place_all([requests.pop()]),
        lambda: sorted(one.accepted for one in auction.instructions.all()) == [False, True],
    )


@pytest.mark.parametrize("drains", [True, False], ids=["drained", "control without the drain"])
def test_a_queued_bid_counts_only_because_the_timer_waits(world, monkeypatch, drains):
    if not drains:
        monkeypatch.setattr(outages, "is_drained", lambda *facts: True)
    run = world.open().wait(29.6)
    with world.arrivals.stamp() as arrived_at:
        assert run.wait(2).bid("S1", 40, arrived_at=arrived_at).status_code == (201 if drains else 422)
