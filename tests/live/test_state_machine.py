"""Random bids, operator actions and timers. STATE_MACHINE_RUNS=2000 searches for longer."""

import io
import os
from datetime import datetime, timedelta
from zipfile import ZipFile

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from auction_platform.auctions import lifecycle
from auction_platform.cur.models import Bid
from auction_platform.reports.archive import Archive
from auction_platform.reports.verifier import verify_dossier
from tests.support.invariants import check_record
from tests.support.terms import lot
from tests.support.world import MONDAY

SELLERS = {"S1": 30, "S2": 30, "S3": 25}
TERMS = lot(demand={"CUR": 21, "R1": 10}, sellers=SELLERS, closing_prices=[f"{price}.00" for price in range(57, 0, -3)])


class Auction(RuleBasedStateMachine):
    def __init__(self, world):
        super().__init__()
        self.world, self.receipts, self.sent = world, [], []
        self.savepoint = transaction.savepoint()
        world.clock.move_to(MONDAY.timestamp())

    @initialize(supervised=st.booleans())
    def open(self, supervised):
        self.run = self.world.open(TERMS, seconds=(1, 12, 2, 1, 1, 1), supervised=supervised)

    @rule(
        sellers=st.lists(st.sampled_from(list(SELLERS)), min_size=1, max_size=4),
        given_up=st.integers(0, 30),
        cents=st.sampled_from([0, 100, 200, 300]),
        slip=st.sampled_from([0, 0, 0, 1]),
    )
    def bid(self, sellers, given_up, cents, slip):
        for who in sellers:
            view = self.run.view(who)
            (seen,) = view["lots"]
            held, opening = seen["opening_quantity"] or 0, int(seen["opening_price"].replace(".", ""))
            exits = {f"{(opening - cents) // 100}.00": min(given_up, held)} if given_up else {}
            sent = (who, held - sum(exits.values()) + slip, exits), {"key": str(len(self.sent)), "round": view["round"]}
            answer = self.run.bid(*sent[0], **sent[1])
            if answer.status_code == 425:  # the gateway holds a late bid until the next heartbeat
                self.world.beat()
                answer = self.run.bid(*sent[0], **sent[1])
            is_open = (
                view["phase"] == "submission"
                and view["phase_ends_at"]
                and timezone.now() < datetime.fromisoformat(view["phase_ends_at"])
            )
            is_valid = held and not slip and (cents < 300 or not exits) and seen["status"] == "open"
            assert answer.status_code == (201 if is_open and is_valid else 422)
            self.receipts.append(answer.json()["receipt"])
            self.sent.append(sent)

    @rule(which=st.integers(0, 50))
    def retry(self, which):
        if self.sent:
            content, options = self.sent[which % len(self.sent)]
            assert self.run.bid(*content, **options).json()["receipt"] == self.receipts[which % len(self.sent)]

    @rule(action=st.sampled_from(["suspend", "resume", "resume", "extend"] * 5 + ["cancel"]))
    def intervene(self, action):
        before = self.run.journal()
        answer = self.run.post(
            "operator", action, {"reason": "A reason", **({"seconds": 3} if action == "extend" else {})}
        )
        assert (answer.status_code, self.run.journal() == before) in ((200, False), (409, True))

    @rule(seconds=st.sampled_from([1, 5, 13, 18]))
    def time_passes(self, seconds):
        self.run.wait(seconds)
        if self.run.view("operator")["awaited"] == "confirmation":
            self.run.do("operator", "confirm")

    @rule(seconds=st.sampled_from([2, 7]))
    def the_site_stalls(self, seconds):
        self.world.clock.shift(timedelta(seconds=seconds))

    @rule()
    def a_stray_timer(self):
        lifecycle.advance(self.run.id)

    @invariant()
    def the_record_is_sound(self):
        stored = list(Bid.objects.values_list("receipt", flat=True))
        assert len(stored) == len(self.receipts)
        check_record(self.run.journal(), stored, self.receipts, TERMS, self.run.view("operator"))
        dossier = self.world.api("regulator", "GET", f"auctions/{self.run.id}/report.zip").content
        assert list(
            verify_dossier(Archive(ZipFile(io.BytesIO(dossier))), None, [("receipt", one) for one in self.receipts])
        )

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)
        self.world.sign_everyone_out()


@pytest.mark.full
@pytest.mark.long
def test_the_invariants_hold_after_every_step(world):
    runs = settings(max_examples=int(os.environ.get("STATE_MACHINE_RUNS", "12")), stateful_step_count=20)
    run_state_machine_as_test(lambda: Auction(world), settings=runs)
