"""Whatever people do in a call auction, and whenever they do it, its dossier is sound."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.auctions import lifecycle
from auction_platform.auctions.refusals import Refused
from auction_platform.call.actions import draws
from auction_platform.call.actions.interruptions import postpone_start
from auction_platform.call.actions.participants import choose_account
from auction_platform.market.models import Member, TradingAccount
from auction_platform.reports.downloads import overseers_record
from auction_platform.reports.kinds import KINDS
from auction_platform.rules.call.procedure.guards import CALL_GUARDS
from auction_platform.rules.procedure.guards import COMMON_GUARDS
from tests.call import support as calls
from tests.reports.auctions import download

pytestmark = [pytest.mark.full, pytest.mark.once, pytest.mark.long]
MEMBERS = ("R1", "R2", "S1", "S2")
PRICES = ("49.90", "50.25", "50.25", "50.25", "50.60", "50.001")
OCCASIONS = ("open", "closed", "practice", "block", "volume")
HISTORIES = 15
STEPS = 30


class History:
    """Each step is tried whether or not it is allowed, and often while a timer is overdue."""

    def __init__(self, world, chance, occasion):
        self.world, self.chance, self.operator = world, chance, world.users["operator"]
        self.orders = []
        self.run = self._announced(occasion)

    def _announced(self, occasion):
        world = self.world
        Member.objects.update(in_good_standing=True)
        calls.enter_prices(world, reference_price=self.chance.choice(("50.00", "51.00")))
        if occasion == "block":
            start = (timezone.now() + timedelta(minutes=6)).isoformat()
            request = calls.request_block(world, quantity=24, wanted_start=start)
            run = calls.led_to(world, calls.approve(world, request, starts_at=start, waiver="A thin market"))
            world.clock.move_to(run.row.starts_at)
            return run
        if occasion == "volume":
            deal = calls.record_deal(world).url.split("/")[2]
            return calls.led_to(world, calls.submit(world, "operator", "decide-deal", deal, decision="auction"))
        terms = {"open": {}, "closed": calls.CLOSED, "practice": {"practice": True, "supervised": False}}
        return calls.announced(world, **terms[occasion])

    def order(self):
        chance, member = self.chance, self.chance.choice(MEMBERS)
        stamp = timezone.now() - timedelta(milliseconds=chance.choice((0, 0, 0, 1500)))
        side = {"R": "buy", "S": "sell"}[member[0]]
        answer = self.run.send(member, side, chance.randint(1, 9), chance.choice(PRICES), arrived_at=stamp)
        if answer.status_code == 201:
            self.orders.append((member, answer.json()["receipt"]["order"]))

    def amend(self):
        if self.orders:
            self.run.change(*self.chance.choice(self.orders), self.chance.randint(1, 9), self.chance.choice(PRICES))

    def withdraw(self):
        if self.orders:
            self.run.withdraw(*self.chance.choice(self.orders))

    def choose_account(self):
        account = self.chance.choice(TradingAccount.objects.filter(member__code="S1").order_by("code"))
        choose_account(self.run.row, self.world.users["S1"], account)

    def change_standing(self):
        Member.objects.filter(code="S1").update(in_good_standing=self.chance.random() < 0.6)

    def wait(self):
        self.run.wait(self.chance.choice((1, 8)))

    def near_the_end(self):
        """On a healthy site whose timers are late."""
        row = self.run.row
        if row.status == "running" and row.phase_ends_at:
            until = row.phase_ends_at - timedelta(seconds=self.chance.choice((31, 15, 0)))
            while timezone.now() < until:
                self.world.clock.move_to(min(until, timezone.now() + timedelta(seconds=4)))
                self.world.beat()

    def outage(self):
        self.world.clock.shift(self.chance.choice((7, 70, 400)))
        self.run.tick()

    def suspend(self):
        lifecycle.suspend(self.run.row, self.operator, "A fault")

    def resume(self):
        lifecycle.resume(self.run.row, self.operator, "Mended")

    def resume_later(self):
        lifecycle.announce_resuming(self.run.row, self.operator, "Mended", timezone.now() + timedelta(seconds=5))
        self.world.clock.shift(self.chance.choice((0, 6, 400)))
        self.run.tick()

    def extend(self):
        lifecycle.extend(self.run.row, self.operator, "Interest", 300)

    def postpone(self):
        start = timezone.now() + timedelta(minutes=5)
        postpone_start(self.run.row, self.operator, "It was held up", start)
        self.world.clock.move_to(start)

    def miss_the_start(self):
        self.world.clock.shift(400)
        self.run.tick()
        with suppress(Refused):
            self.postpone()

    def cancel(self):
        lifecycle.cancel(self.run.row, self.operator, "A doubt")

    def validate(self):
        self.run.post("operator", "validate")

    def step(self):
        weights = {
            "announced": {self.wait: 5, self.outage: 3, self.postpone: 3, self.change_standing: 1},
            "running": {self.order: 12, self.amend: 3, self.withdraw: 1, self.near_the_end: 2, self.validate: 1},
            "suspended": {self.resume: 4, self.resume_later: 4},
        }.get(self.run.row.status, {})
        seldom = (self.order, self.wait, self.outage, self.suspend, self.extend, self.choose_account)
        weights = {**dict.fromkeys(seldom, 1), self.change_standing: 0.3, self.cancel: 0.15, **weights}
        (act,) = self.chance.choices(list(weights), list(weights.values()))
        with suppress(Refused):
            act()

    def finish(self):
        for act in (self.resume, self.wait, self.near_the_end, self.wait, self.validate, self.cancel):
            with suppress(Refused):
                act()


def replayed(run):
    """The guards alone, which is quicker than a whole dossier."""
    record = overseers_record(run.row)
    replay = KINDS["call"].replay(record)
    for entry in record.entries:
        replay.read(entry)
    return replay


def test_no_honest_call_is_accused(world, verify, monkeypatch):
    TradingAccount.objects.create(member=Member.objects.get(code="S1"), code="S1-P")
    seen = set()
    for seed in range(HISTORIES):
        chance = random.Random(seed)
        monkeypatch.setattr(draws.secrets, "randbelow", chance.randrange)
        world.clock.move_to(calls.monday("09:30") + timedelta(weeks=seed // 4 * 3, days=seed % 4))
        history = History(world, chance, OCCASIONS[seed % len(OCCASIONS)])
        if seed % 4 == 3:
            history.miss_the_start()
        for number in range(STEPS):
            history.step()
            if number % 10 == 9:
                assert replayed(history.run).facts.status == history.run.row.status, seed
        history.finish()
        code, words = verify(download(history.run, "report.zip"))
        assert code == 0, f"seed {seed}: {words}"
        seen.update(entry["action"] for entry in history.run.journal())
    own_actions = {event.action for event in CALL_GUARDS if event not in COMMON_GUARDS}
    interruptions = {"suspended", "resumed", "resume_announced", "resume_lapsed", "extended", "cancelled"}
    assert {*own_actions, *interruptions, "trades_made"} <= seen
