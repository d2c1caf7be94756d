"""The start: at the announced time, with the quantities that were accepted (§6, §8a, §24, §46)."""

from dataclasses import dataclass
from decimal import Decimal

from ...calendar import market_date
from ...procedure.events import Event, Json
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction, wrong_status
from ...procedure.interruptions import TOLERATED_DELAY
from ...procedure.postponing import StartPostponed as StartPostponed
from ...procedure.postponing import postponing_faults
from ...reasons import Reason, gettext_noop
from ..terms import cite
from .facts import CurFacts, Decision

RULE = cite("8a")


def start_time_faults(facts: CurFacts) -> Faults:
    """Why a real auction cannot start by itself now, or when its time comes."""
    if facts.practice or facts.starts_at is None or facts.due_to_start is None:
        return
    day = market_date(facts.starts_at)
    if market_date(facts.now) > day:
        text = gettext_noop("The day that was announced has passed. Cancel the auction, and announce a copy.")
        yield Reason("day_has_passed", RULE, text)
    elif not facts.calendar().is_trading_day(day):
        yield Reason("not_a_trading_day", cite("20"), gettext_noop("The auction can only start on a trading day."))
    elif facts.edition > FIRST_EDITION and facts.now > facts.due_to_start + TOLERATED_DELAY:
        text = gettext_noop("The start is over five minutes late. Set a new time, which members are told beforehand.")
        yield Reason("start_is_late", RULE, text)


def may_postpone_start(event: StartPostponed, facts: CurFacts) -> Faults:
    return postponing_faults(event, facts, RULE)


@dataclass(frozen=True)
class Started(Event):
    action = "started"
    participants: list[Json]
    lots: list[Json]


def may_start(event: Started, facts: CurFacts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
        return
    if facts.due_to_start is None or facts.now < facts.due_to_start:
        yield contradiction(RULE, "the auction starts before its time")
    yield from start_time_faults(facts)
    if [lot["contract"] for lot in event.lots] != [lot.contract for lot in facts.open_lots()]:
        yield contradiction(cite("8c"), "the lots are not those announced")
        return
    for participant in event.participants:
        if facts.application(participant["member"]) != Decision.ACCEPTED:
            yield contradiction(cite("16"), f"{participant['member']} was not admitted")
    for lot in event.lots:
        yield from _quantity_faults(lot, facts)
    yield from _listing_faults(event)


def _listing_faults(event: Started) -> Faults:
    """§17, §77a: whoever buys or sells has an account, and only the CUR is served first."""
    listed = {participant["member"]: participant for participant in event.participants}
    for lot in event.lots:
        for line in (*lot["demand"], *lot["sellers"]):
            if line["member"] not in listed:
                yield contradiction(cite("17"), f"{line['member']} is not among the participants")
            elif "last_resort" in line and line["last_resort"] != listed[line["member"]]["last_resort"]:
                yield contradiction(cite("77a"), f"{line['member']} is the CUR in one place, and not in another")


def _quantity_faults(lot: Json, facts: CurFacts) -> Faults:
    contract = lot["contract"]
    reserve = facts.lots()[contract].reserve_price
    accepted = {
        (declared.side, declared.member, declared.quantity, declared.price): declared
        for declared in facts.quantities(contract)
        if declared.entered_at and declared.quantity
    }
    buying = [("buy", entry["member"], entry["quantity"], Decimal(entry["price"])) for entry in lot["demand"]]
    selling = [("sell", seller["member"], seller["quantity"], reserve) for seller in lot["sellers"]]
    if Decimal(lot["reserve_price"]) != reserve or sorted(buying + selling) != sorted(accepted):
        text = f"{contract} does not start with the price announced and the quantities accepted"
        yield contradiction(cite("46"), text)
        return
    # Reading of §77c: buyers rank by when their quantity was received. The first edition went by its entry.
    if facts.edition == FIRST_EDITION:
        times = [accepted[buyer].entered_at or facts.now for buyer in buying]
    else:
        times = [accepted[buyer].received_at for buyer in buying]
    if times != sorted(times):
        yield contradiction(cite("77c"), f"the buyers of {contract} are not in their order of time")
