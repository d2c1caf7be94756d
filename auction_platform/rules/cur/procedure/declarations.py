"""The quantities that members sell or buy at the reserve price (§12, §14, §26, §46, §61, §63a)."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...procedure.events import Event
from ...procedure.facts import LIVE, Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ...session import time_param
from ..deadlines import Deadline
from ..groups import group_faults
from ..terms import cite, lowest_limit, seller_cap, seller_cap_fault
from .applications import already_decided, receipt_faults
from .corrections import correction_faults
from .facts import CurFacts, Decision, Quantity
from .waivers import deadline_faults

RULE = cite("46, §63a")
SIDES = ("sell", "buy")


@dataclass(frozen=True)
class QuantityEvent(Event):
    needs_person = True
    contract: str
    member: str
    side: str
    quantity: int

    def is_about(self, declared: Quantity) -> bool:
        return (declared.side, declared.quantity) == (self.side, self.quantity)


@dataclass(frozen=True)
class Declared(QuantityEvent):
    action = "declared"
    received_at: datetime


def may_declare(event: Declared, facts: CurFacts) -> Faults:
    """Checks only what the member may know: the lot's whole demand would tell it about other buyers."""
    own = facts.quantities(event.contract, event.member)
    is_entered = any(declared.entered_at and declared.quantity for declared in own)
    if facts.status in LIVE:
        yield from correction_faults(event.contract, event.member, event.side, facts)
    elif facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
        return
    elif facts.application(event.member) not in (Decision.PENDING, Decision.ACCEPTED):
        yield Reason("not_applied", cite("16-17"), gettext_noop("Apply to take part before you declare a quantity."))
        return
    yield from receipt_faults(event.received_at, facts, RULE)
    # Mending an entry is no late declaration. Adding a seller in that way is one.
    if facts.status == Status.ANNOUNCED or not is_entered:
        yield from deadline_faults(facts, Deadline.DECLARATION, event.received_at, event.member)
    yield from _content_faults(event, own, facts)
    yield from _order_faults(event, own, facts)


def _content_faults(event: Declared, own: list[Quantity], facts: CurFacts) -> Faults:
    lot = facts.lots()[event.contract]
    which: dict[str, str | int] = {"member": event.member, "contract": event.contract}
    if event.side not in SIDES or event.quantity < 0:
        yield contradiction(RULE, "a quantity is to sell or to buy, and is not negative")
    if not lot.is_open:
        yield Reason("lot_not_open", cite("24"), gettext_noop("%(contract)s is no longer open."), which)
    if event.side == "buy" and not facts.admits_suppliers:
        yield Reason("buyers_not_admitted", cite("12"), gettext_noop("These terms admit no buyer but the CUR."))
    if any(declared.entered_at and declared.quantity and declared.side != event.side for declared in own):
        text = gettext_noop("%(member)s cannot both buy and sell %(contract)s. Declare 0 on the other side first.")
        yield Reason("buys_and_sells", cite("12"), text, which)
    general_limit = lot.seller_limit if event.side == "sell" else lot.buyer_limit
    limit = lowest_limit(general_limit, facts.own_limit(event.contract, event.member))
    if limit is not None and event.quantity > limit:
        text = gettext_noop("The regulator's limit for %(member)s in %(contract)s is %(limit)s.")
        yield Reason("above_limit", cite("14"), text, {**which, "limit": limit})


def _order_faults(event: Declared, own: list[Quantity], facts: CurFacts) -> Faults:
    """Reading: a member's last word stands, in whatever order they are entered."""
    which: dict[str, str | int] = {"member": event.member, "contract": event.contract}
    for declared in reversed(own):
        is_of_the_draft = facts.announced_at is None or declared.received_at <= facts.announced_at
        is_later = declared.received_at >= event.received_at + timedelta(seconds=1)  # forms give whole seconds
        if is_later and not is_of_the_draft:
            text = gettext_noop("A later quantity of %(member)s stands: %(quantity)s, received at %(time)s.")
            later: dict[str, str | int] = {"quantity": declared.quantity, "time": time_param(declared.received_at)}
            yield Reason("later_declaration", RULE, text, {**which, **later})
            return
    if own and event.is_about(own[-1]):
        text = gettext_noop("%(member)s has already declared this quantity in %(contract)s.")
        yield Reason("already_declared", RULE, text, which)


def _is_waiting(event: QuantityEvent, facts: CurFacts) -> bool:
    own = facts.quantities(event.contract, event.member)
    return any(declared.entered_at is None and event.is_about(declared) for declared in own)


@dataclass(frozen=True)
class DeclarationAccepted(QuantityEvent):
    action = "declaration_accepted"


def may_accept_declaration(event: DeclarationAccepted, facts: CurFacts) -> Faults:
    """§29: a seller offers no more than the lot's whole demand."""
    is_correction = facts.status in LIVE and bool(facts.in_this_step(Declared))
    if facts.status != Status.ANNOUNCED and not is_correction:
        yield wrong_status(facts, RULE)
        return
    if not _is_waiting(event, facts):
        yield already_decided(RULE)
    if facts.application(event.member) != Decision.ACCEPTED:
        text = gettext_noop("Accept or enter the application of %(member)s first.")
        yield Reason("not_admitted", cite("16"), text, {"member": event.member})
    if event.side == "sell":
        entered = [declared for declared in facts.quantities(event.contract) if declared.entered_at]
        demand = sum(declared.quantity for declared in entered if declared.side == "buy")
        limits = facts.lots()[event.contract].seller_limit, facts.own_limit(event.contract, event.member)
        cap = seller_cap(demand, lowest_limit(*limits))
        if demand and event.quantity > cap:
            yield seller_cap_fault(facts.model, event.member, cap, "quantity")
        yield from _group_faults(event, facts)


def _group_faults(event: DeclarationAccepted, facts: CurFacts) -> Faults:
    """Asked only when the operator accepts, since a member's own refusal would tell it of the group's others."""
    groups = [group for group in facts.groups if event.member in group.members]
    if not groups:
        return
    sales = {
        (lot.contract, declared.member): declared.quantity
        for lot in facts.open_lots()
        for declared in facts.quantities(lot.contract)
        if declared.entered_at and declared.side == "sell"
    }
    yield from group_faults(groups, {**sales, (event.contract, event.member): event.quantity})


@dataclass(frozen=True)
class DeclarationRefused(QuantityEvent):
    action = "declaration_refused"
    reason: str


def may_refuse_declaration(event: DeclarationRefused, facts: CurFacts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
    elif not _is_waiting(event, facts):
        yield already_decided(RULE)


@dataclass(frozen=True)
class DeclarationCorrected(QuantityEvent):
    """It gives the reason for the quantity that the same step has declared and accepted."""

    action = "declaration_corrected"
    reason: str


def may_explain_correction(event: DeclarationCorrected, facts: CurFacts) -> Faults:
    accepted = DeclarationAccepted(event.contract, event.member, event.side, event.quantity)
    if facts.status not in LIVE or facts.step.last != accepted:
        yield contradiction(cite("49c"), "this is not the quantity that has just been corrected")
