"""Judging an instruction (§4-5), and the orders that the operator enters (§2d, §23)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from ...prices import price_text
from ...procedure.events import CLOCK_ADJUSTMENT, Event, Json
from ...procedure.facts import ENDED, Faults, Status, contradiction
from ..orders import Action, Instruction, Side, cite
from ..timing import Occasion
from ..validation import NO_ACCOUNT, NOT_IN_GOOD_STANDING, UNTIMELY, instruction_faults
from .facts import CallFacts

FIXED_ORDERS = {Occasion.BLOCK: 1, Occasion.VOLUME: 2}
# These rest on the member's record, which is not in the journal.
TAKEN_AS_STATED = (NOT_IN_GOOD_STANDING.code, NO_ACCOUNT.code)


def is_in_time(facts: CallFacts, stamp: datetime) -> bool:
    """§5. An instruction that came in time may be stored after the end, until the price is fixed."""
    if facts.result is not None or facts.status in ENDED:
        return False
    return facts.was_open_at(stamp) and facts.end_by(stamp) is None


@dataclass(frozen=True)
class OrderReceived(Event):
    """Every instruction is journalled, accepted or not. While it is sealed, a dossier's receipt has no content."""

    action = "order"
    receipt: Json
    fixed: bool

    @property
    def arrived_at(self) -> datetime:
        return datetime.fromisoformat(self.receipt["arrived_at"])

    @property
    def reason_codes(self) -> list[str]:
        return [reason["code"] for reason in self.receipt["reasons"]]

    @property
    def is_sealed(self) -> bool:
        return "content" not in self.receipt

    @property
    def instruction(self) -> Instruction:
        receipt = self.receipt
        action, content = Action(receipt["action"]), receipt["content"]
        side = None
        if action is Action.ENTER:
            side = Side(content["side"])
        price, quantity = Decimal(content["price"] or 0), content["quantity"] or 0
        return Instruction(
            action, receipt["order"], receipt["member"], self.arrived_at, side, price, quantity, self.fixed
        )


def may_receive_order(event: OrderReceived, facts: CallFacts) -> Faults:
    """§4: an instruction is rejected exactly when it breaks a rule."""
    stated = event.reason_codes
    if event.arrived_at > facts.now + CLOCK_ADJUSTMENT:
        yield contradiction(cite("5"), "the instruction arrived after it was stored")
    if (event.receipt["status"] == "accepted") == bool(stated):
        yield contradiction(cite("4"), "an instruction has reasons exactly when it is rejected")
    if event.fixed:
        yield from _fixed_order_faults(event, facts)
    due = [UNTIMELY.code] * _is_late(event, facts)
    if event.is_sealed:
        stated = [code for code in stated if code == UNTIMELY.code]
    else:
        new = event.instruction
        if (new.action is Action.ENTER) != (new.order == event.receipt["id"]):
            yield contradiction(cite("4"), "the order has another's id")
        due += [fault.code for fault in instruction_faults(new, facts.accepted_from(new.member), facts.limits)]
    if not facts.practice:
        stated = [code for code in stated if code not in TAKEN_AS_STATED]
    if stated != due and due:
        yield contradiction(cite("4-5"), f"the rules reject it for {', '.join(due)}")
    elif stated != due:
        yield contradiction(cite("4-5"), "the rules accept it")


def _is_late(event: OrderReceived, facts: CallFacts) -> bool:
    if event.fixed:
        return False
    if not is_in_time(facts, event.arrived_at):
        return True
    return facts.may_have_ended_unseen(event.arrived_at) and UNTIMELY.code in event.reason_codes


def _fixed_order_faults(event: OrderReceived, facts: CallFacts) -> Faults:
    if facts.status != Status.ANNOUNCED or facts.fixed_orders() >= FIXED_ORDERS.get(facts.occasion, 0):
        yield contradiction(cite("2d, §23"), "the operator may not enter this order")
    elif facts.block and not event.is_sealed:
        order = event.instruction
        announced = facts.block["side"], facts.block["quantity"], facts.block["price"]
        if (order.side, order.quantity, price_text(order.price)) != announced:
            yield contradiction(cite("22b"), "this is not the announced order")
