"""Whatever the site lets people do, in whatever order, the verifier accepts. HISTORIES=200 searches for longer."""

import os
from datetime import datetime, timedelta
from random import Random

import pytest
from django.db import transaction
from django.utils import timezone

from auction_platform.market.models import Member
from tests.support.procedure import WHY, assert_verifies
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import MONDAY, THURSDAY

SELLERS = ("S1", "S2", "S3")
QUANTITIES = (30, 30, 20)
STEPS = 90
# A search that makes none of one of these has not tried what it is for.
EXPECTED = {
    *("bid", "complained", "complaint_entered", "complaint_upheld", "complaint_dismissed", "declaration_corrected"),
    *("reopened", "suspended", "resume_announced", "resumed", "extended", "start_postponed", "standing_lacked"),
    *("closing_price_entered", "round_processed", "results_final", "lot_cancelled", "trades_made", "ended"),
}


class History:
    """Each method is something that a person, the clock or a fault may do at any time."""

    def __init__(self, world, seed):
        self.world, self.random, self.rejected, self.complained = world, Random(seed), [], []
        sellers = dict(zip(SELLERS, QUANTITIES, strict=True))
        lots = lot(sellers=sellers, closing_prices=["57.00"]), lot(QUARTER, sellers={"S1": 30} if seed % 3 else {})
        model = "single_round" if seed % 4 == 3 else "clock"
        terms = {"model": model, "seconds": (2, 12, 8, 0, 2, 1), "blind_validation": seed % 2 == 0}
        self.run = world.announced(*lots, real=True, **terms)
        if seed % 5 == 0:
            world.clock.move_to(THURSDAY + timedelta(hours=1))
            self.attempt("operator", "start", {"at": self.in_seconds(400), **WHY})
        self.run.until("submission")
        self.everyone_stays()

    def attempt(self, who, route, body=None):
        before = len(self.run.journal())
        answer = self.run.post(who, route, body)
        assert answer.status_code in (200, 201, 409), answer.content
        if answer.status_code == 409:
            assert (len(self.run.journal()), bool(answer.json()["reasons"])) == (before, True)
        return answer.status_code != 409

    def in_seconds(self, seconds):
        return (timezone.now() + timedelta(seconds=seconds)).isoformat()

    def bid(self):
        who, total = self.random.choice(SELLERS), self.random.choice(QUANTITIES)
        price = self.random.choice(["59.00", "59.00", "57.50", "55.00", "0.00"])
        given_up = self.random.choice([0, 0, 0, 10, total])
        exits = {price: given_up} if given_up else {}
        answer = self.run.bid(who, total - given_up, exits, contract=self.random.choice([YEAR, YEAR, YEAR, QUARTER]))
        if answer.status_code == 422:
            self.rejected.append((who, answer.json()["receipt"]["id"], total))

    def everyone_stays(self):
        for seller in self.run.lot("operator")["sellers"]:
            self.run.bid(seller["member"], seller["opening_quantity"])

    def complain(self):
        if not self.rejected:
            return
        who, bid, total = self.rejected.pop(self.random.choice([0, -1]))
        complaint = {"bid": bid, "replaces_later": self.random.random() < 0.5}
        if self.random.random() < 0.5:
            is_taken = self.attempt(who, "complaints", complaint)
        else:
            came = {"channel": "email", "received_at": self.in_seconds(0)}
            is_taken = self.attempt("operator", "complaints/entered", {**complaint, **came})
        if is_taken:
            self.complained.append((who, bid, total))

    def decide(self):
        if self.complained:
            who, bid, total = self.complained.pop()
            self.correct(who, total)
            if not self.attempt("operator", f"complaints/{bid}/decision", {"uphold": True, **WHY}):
                self.attempt("operator", f"complaints/{bid}/decision", {"uphold": False, **WHY})

    def correct(self, who=None, total=None):
        correction = {"member": who or self.random.choice(SELLERS), "quantity": total or self.random.choice(QUANTITIES)}
        self.attempt("operator", "corrections", {"contract": YEAR, **correction, **WHY})

    def intervene(self):
        route, body = self.random.choice(
            [("suspend", {}), ("extend", {"seconds": 3}), ("reopen", {}), ("reopen", {}), ("resume", {})]
        )
        self.attempt("operator", route, {**body, **WHY})

    def go_on(self):
        """What a diligent operator does, so that histories reach their ends."""
        view = self.run.view("operator")
        if view["status"] == "suspended":
            self.attempt("operator", "resume", {**self.random.choice([{}, {"at": self.in_seconds(3)}]), **WHY})
        elif view["awaited"] == "regulator":
            self.attempt("regulator", "validate")
        elif view["awaited"] == "complaints":
            self.decide()
        elif view["awaited"] == "voided_bid":
            self.correct()
        elif view["waiting_for"] == "closing_price":
            price = f"{60 - 3 * view['round']}.00"
            prices = {seen["contract"]: price for seen in view["lots"] if seen["status"] == "open"}
            self.attempt("operator", "closing-prices", {"round": view["round"], "prices": prices})
        elif view["phase"] == "post_validation" and self.random.random() < 0.4:
            self.attempt("operator", "reopen", WHY)
            return
        elif view["awaited"]:
            self.attempt("operator", "confirm", {"round": view["round"], "phase": view["phase"]})
        ends_at = datetime.fromisoformat(view["phase_ends_at"] or self.in_seconds(0))
        self.run.wait(max(3, (ends_at - timezone.now()).total_seconds() + self.random.choice([-1, 0, 1])))

    def the_timer_is_late(self):
        for _ in range(self.random.choice([1, 5])):
            self.world.clock.shift(timedelta(seconds=2))
            self.world.beat()

    def mishap(self):
        kind = self.random.choice(["outage", "outage", "night", "standing", "standing", "lot", "lot", "auction"])
        if kind in ("outage", "night"):
            self.world.clock.shift(timedelta(seconds=20 if kind == "outage" else 86_400))
        elif kind == "standing":
            Member.objects.filter(code="S3").update(in_good_standing=False)
        elif kind == "lot":
            self.run.form("operator", "cancel-lot")(lot=QUARTER, **WHY)
        elif self.run.row.round > 1:
            self.attempt("operator", "cancel", WHY)

    def play(self):
        weights = {
            self.bid: 8,
            self.everyone_stays: 2,
            self.go_on: 8,
            self.complain: 4,
            self.decide: 2,
            self.intervene: 3,
        }
        weights |= {self.correct: 1, self.the_timer_is_late: 1, self.mishap: 1}
        for number, step in enumerate(self.random.choices(list(weights), list(weights.values()), k=STEPS)):
            step()
            if self.run.row.has_ended:
                break
            if number % 20 == 10:
                assert_verifies(self.run)  # with whatever is sealed at that moment
        assert_verifies(self.run)
        return {entry["action"] for entry in self.run.journal()}


@pytest.mark.full
@pytest.mark.long
def test_no_honest_history_is_accused(world):
    made = set()
    for seed in range(int(os.environ.get("HISTORIES", "8"))):
        with transaction.atomic():
            world.clock.move_to(MONDAY.timestamp())
            made |= History(world, seed).play()
            transaction.set_rollback(True)
        world.sign_everyone_out()
    assert EXPECTED - made == set()
