"""Call auctions in the test's own process."""

from datetime import datetime, timedelta
from uuid import uuid4

from django.urls import reverse
from django.utils import timezone

from auction_platform.call.models import BilateralDeal, CallAuction, Draw
from auction_platform.live.arrivals import ARRIVED_AT
from tests.support.world import Run, errors

CONTRACT = "FPB YR-28"
TERMS = {
    "name": "Sample call",
    "model": "call",
    "contracts": [CONTRACT],
    "call_seconds": 60,
    "reference_price": "50.00",
}
CLOSED = {"book": "closed", "notice": "Sample notice 1"}
APPROVAL = {
    "call_seconds": 300,
    "book": "open",
    "method": "symmetric",
    "min_quantity": 1,
    "max_quantity": 1000,
    "instrumental_product": "BLOCK-1",
}


def monday(clock):
    return datetime.fromisoformat(f"2027-03-15T{clock}+01:00")


class CallRun(Run):
    @property
    def row(self):
        return CallAuction.objects.get(pk=self.id)

    @property
    def secret_end(self):
        return Draw.objects.get(auction=self.id, in_force=True).end

    def _instruct(self, who, route, body, key=None, arrived_at=None):
        self.world.clock.shift(timedelta(milliseconds=1))
        stamp = {ARRIVED_AT: arrived_at} if arrived_at else {}
        return self.post(who, route, body, headers={} if key is None else {"Idempotency-Key": key}, **stamp)

    def send(self, who, side, quantity, price, **how):
        return self._instruct(who, "orders", {"side": side, "quantity": quantity, "price": price}, **how)

    def order(self, *what, **how):
        """Returns the id of an order that must be accepted."""
        answer = self.send(*what, **how)
        assert answer.status_code == 201, answer.content
        return answer.json()["receipt"]["order"]

    def change(self, who, order, quantity, price, **how):
        return self._instruct(who, f"orders/{order}/change", {"quantity": quantity, "price": price}, **how)

    def withdraw(self, who, order, **how):
        return self._instruct(who, f"orders/{order}/withdraw", None, **how)

    def _step(self, end=None):
        row, now = self.row, timezone.now()
        leap = row.due_at if row.status == "announced" and row.due_at > now else now + timedelta(seconds=4)
        self.world.clock.move_to(min(leap, end or leap))
        self.tick()

    def wait_till(self, moment):
        return self.wait((moment - timezone.now()).total_seconds())

    def validated(self):
        answer = self.until("validation").post("operator", "validate")
        assert answer.status_code == 200, answer.content
        return self

    def trades(self):
        fields = ("contract", "member", "side", "quantity", "price")
        return [tuple(trade[field] for field in fields) for trade in self.view("operator")["trades"]]


def draft(world, **terms):
    answer = world.api("operator", "POST", "auctions/", {**TERMS, **terms})
    assert answer.status_code == 201, answer.content
    return CallRun(world, answer.json()["id"])


def announced(world, **terms):
    run = draft(world, **terms)
    answer = run.post("operator", "announce")
    assert answer.status_code == 200, answer.content
    return run


def open_call(world, **terms):
    return announced(world, **terms).until("call")


def enter_prices(world, contract=CONTRACT, **prices):
    assert world.api("operator", "POST", f"market-prices/{contract}/", prices).status_code == 200


def submit(world, who, name, /, *args, **fields):
    return world.browser(who).post(reverse(name, args=args), {"token": uuid4(), **fields})


def request_block(world, who="S1", start="09:10", **changes):
    asked = {"contracts": [CONTRACT], "side": "buy", "quantity": 30, "price": "50.50"}
    answer = world.api(who, "POST", "block-requests/", {**asked, "wanted_start": monday(start).isoformat(), **changes})
    assert answer.status_code == 201, answer.content
    return answer.json()


def approve(world, request, start="09:10", **changes):
    fields = {**APPROVAL, "starts_at": f"2027-03-15T{start}", **changes}
    return submit(world, "operator", "block-request", request["id"], **fields)


def led_to(world, answer):
    assert answer.status_code == 302, errors(answer)
    return CallRun(world, answer.url.split("/")[2])


def record_deal(world, **changes):
    fields = {"contract": CONTRACT, "buyer": "R1-F", "seller": "S1-F", "quantity": 10, "price": "50,25", **changes}
    return submit(world, "operator", "new-deal", **fields)


def decide_deal(world, decision, **fields):
    return submit(world, "operator", "decide-deal", BilateralDeal.objects.get().pk, decision=decision, **fields)
