"""Following a call auction's journal through the rules."""

from collections import defaultdict
from datetime import datetime

from ...rules.call import validation
from ...rules.call.clearing import Method, NeedsReferencePrice, Pricing, clear
from ...rules.call.ending import GRAIN
from ...rules.call.orders import Action, Instruction, Order, book_of, positions
from ...rules.prices import price_text
from ..departures import Departure
from ..record import Entry, Json, NotSound, Record, require
from ..trade_checks import Fill
from .clock import CallClock
from .orders import instruction_of, optional_price

# These rest on the member's record, which is not in the journal.
TAKEN_AS_SAID = (validation.NOT_IN_GOOD_STANDING.code, validation.NO_ACCOUNT.code)


class CallReplay:
    def __init__(self, record: Record) -> None:
        self.terms, self.clock = record.terms, CallClock(record)
        self.accounts: dict[str, str] = {}
        self.accepted: list[Instruction] = []
        self.own: dict[str, list[Instruction]] = defaultdict(list)
        self.judged = 0
        self.departures: list[Departure] = []
        self.prices: Json = {}
        self.result: Json | None = None
        self.is_firm = self.has_ended = False

    def read(self, entry: Entry) -> None:
        self.clock.read(entry)
        content = entry.content
        match entry.action:
            case "admitted":
                self.accounts |= {one["member"]: one["account"] for one in content["participants"]}
            case "started":
                fixed = self.terms["reference_price"]
                require(fixed in (None, content["reference_price"]), "this is not the announced reference price")
                self.prices = content
            case "order" if not entry.withheld:
                self._judge(instruction_of(entry), content["receipt"])
            case "price_fixed":
                self._check_result(content["result"])
            case "result_validated":
                require(self.result is not None and not self.has_ended, "there is no result to validate")
                require(entry.actor or not self.terms["supervised"], "no operator validated the result (§28)")
                self.is_firm = True
            case "trades_made":
                dated_at = datetime.fromisoformat(content["dated_at"])
                require(dated_at + GRAIN == self.clock.ended_at, "the trades are not dated by the end of the call")
            case "ended":
                require(self.is_firm == (content["status"] == "finished"), "only a validated result finishes a call")
                self.has_ended = True

    def follow(self, entry: Entry) -> None:
        self.read(entry)

    def fills(self) -> list[Fill]:
        if not (self.is_firm and self.result):
            return []
        return [
            Fill(contract, member, self.accounts[member], side, quantity, self.result["price"])
            for contract in self.terms["contracts"]
            for member, side, quantity in positions(self._book(), self.result["fills"])
        ]

    def results(self) -> list[str]:
        outcome = "no result"
        if self.result and (self.is_firm or not self.has_ended):
            outcome = f"{self.result['quantity']} at {self.result['price']}" if self.result["price"] else "no trade"
            outcome += "" if self.is_firm else ", provisional"
        return [f"{contract}: {outcome}" for contract in self.terms["contracts"]]

    def checked(self) -> list[str]:
        found = [f"Orders: {self.judged} were judged again by their stamps, with the same outcomes."]
        if drawn := len(self.clock.latest_ends):
            found.append(f"Random end: {len(self.clock.opened)} of {drawn} draws are revealed, each as committed to.")
        if self.result:
            outcome = f"{self.result['quantity']} at {self.result['price']}" if self.result["price"] else "no trade"
            found.append(f"Result: clearing the book again gives {outcome}, with the same fills.")
        return found

    def _book(self) -> list[Order]:
        return list(book_of(self.accepted).values())

    def _judge(self, new: Instruction, receipt: Json) -> None:
        terms, said = self.terms, [reason["code"] for reason in receipt["reasons"]]
        require((new.action is Action.ENTER) == (new.order == receipt["id"]), "the order has another's id")
        if new.fixed:
            self._check_fixed(new)
        is_settled = self.result is not None or self.has_ended
        in_time = new.fixed or (not is_settled and self.clock.was_in_time(new.at))
        is_late = validation.UNTIMELY.code in said if in_time is None else not in_time
        low, high = optional_price(terms["min_price"]), optional_price(terms["max_price"])
        limits = validation.Limits(low, high, terms["min_quantity"], terms["max_quantity"])
        faults = [validation.UNTIMELY] * is_late + list(
            validation.instruction_faults(new, self.own[new.member], limits)
        )
        due = [fault.code for fault in faults]
        is_right = due == [code for code in said if code not in TAKEN_AS_SAID]
        outcome = f"reject it for {', '.join(due)}" if due else "accept it"
        require(is_right and (receipt["status"] == "accepted") == (not said), f"the rules {outcome}")
        self.judged += 1
        if not said:
            self.accepted.append(new)
            self.own[new.member].append(new)

    def _check_fixed(self, new: Instruction) -> None:
        allowed = {"block": 1, "volume": 2}.get(self.terms["occasion"], 0)
        require(not self.clock.periods and len(self.accepted) < allowed, "the operator may not enter this order")
        if block := self.terms["block"]:
            announced = (block["side"], block["quantity"], block["price"])
            require((new.side, new.quantity, price_text(new.price)) == announced, "this is not the announced order")

    def _check_result(self, result: Json) -> None:
        require(self.result is None, "the price has been fixed before")
        anchors = (optional_price(self.prices[name]) for name in ("last_trade_price", "reference_price"))
        try:
            due = clear(self._book(), Pricing(Method(self.terms["method"]), *anchors)).as_json()
        except NeedsReferencePrice:
            raise NotSound("the call opened without a reference price") from None
        for name, value in due.items():
            shown = "other fills" if name == "fills" else f"the {name} {value}"
            require(result[name] == value, f"the rules give {shown}")
        self.result = result
