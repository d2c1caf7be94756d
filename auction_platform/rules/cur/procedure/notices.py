"""Ours: before the start, a numbered new notice holds, postpones or amends the one that was announced (§8, §22)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from ...calendar import market_date
from ...contracts import parse_contract
from ...procedure.events import Event, Json
from ...procedure.facts import Faults, Status, contradiction, wrong_status
from ...procedure.interruptions import LEAST_NOTICE
from ...reasons import Reason, gettext_noop
from ..deadlines import Deadline
from ..terms import Demand, LotTerms, cite, plan_faults, terms_faults
from .facts import CurFacts
from .waivers import deadline_faults

RULE = cite("8, §22")


@dataclass(frozen=True)
class NewNotice(Event):
    needs_person = True
    skippable = False
    number: int  # the announcement is notice 1
    reason: str


def _notice_faults(event: NewNotice, facts: CurFacts) -> list[Reason]:
    if facts.status != Status.ANNOUNCED:
        return [wrong_status(facts, RULE)]
    if facts.announced_start is None:
        return [Reason("no_start_time", RULE, gettext_noop("This practice auction has no start time to move."))]
    if event.number != facts.notice_number + 1:
        text = gettext_noop("Another notice has been issued meanwhile. Read it, and try again.")
        return [Reason("notice_outdated", RULE, text)]
    return []


@dataclass(frozen=True)
class NoticeHeld(NewNotice):
    """The auction has no start, and so no deadlines, until a later notice gives it one."""

    action = "notice_held"


def may_hold(event: NoticeHeld, facts: CurFacts) -> Faults:
    if faults := _notice_faults(event, facts):
        yield from faults
    elif facts.starts_at is None:
        yield Reason("already_held", RULE, gettext_noop("The auction is already on hold."))


@dataclass(frozen=True)
class NoticePostponed(NewNotice):
    action = "notice_postponed"
    starts_at: datetime
    publish_at: datetime | None


def needs_full_notice(starts_at: datetime, facts: CurFacts) -> bool:
    """A later hour of the day that members expect needs only a few minutes' notice."""
    return facts.starts_at is None or market_date(starts_at) != market_date(facts.starts_at)


def may_postpone(event: NoticePostponed, facts: CurFacts) -> Faults:
    if faults := _notice_faults(event, facts):
        yield from faults
        return
    assert facts.announced_start is not None
    day, calendar = market_date(event.starts_at), facts.calendar()
    if event.starts_at < facts.announced_start or event.starts_at == facts.starts_at:
        yield Reason("not_later", RULE, gettext_noop("A new notice can only make the start later."))
    elif event.starts_at < facts.now + LEAST_NOTICE:
        yield Reason(
            "notice_too_short", RULE, gettext_noop("Members must be told at least five minutes before the start.")
        )
    if event.publish_at and event.publish_at <= event.starts_at:
        yield contradiction(RULE, "the result would be public before the start")
    if facts.practice:
        return
    if not calendar.is_trading_day(day):
        yield Reason("not_a_trading_day", cite("20"), gettext_noop("The start is not on a trading day."))
    for lot in facts.open_lots():
        if parse_contract(lot.contract).last_trading_day(calendar) < day:
            text = gettext_noop("%(contract)s is no longer traded on the day of the auction.")
            yield Reason("contract_expired", cite("2"), text, {"contract": lot.contract})
    if needs_full_notice(event.starts_at, facts):
        yield from deadline_faults(facts, Deadline.NOTICE, facts.now, None, event.starts_at)


@dataclass(frozen=True)
class NoticeAmended(NewNotice):
    """Each of its lots is announced anew, with the CUR's demand alone: every other quantity in it lapses."""

    action = "notice_amended"
    conditions: str
    lots: list[Json]


def may_amend(event: NoticeAmended, facts: CurFacts) -> Faults:
    if faults := _notice_faults(event, facts):
        yield from faults
        return
    amended, still_open = [lot["contract"] for lot in event.lots], [lot.contract for lot in facts.open_lots()]
    if not amended:
        yield Reason("nothing_amended", RULE, gettext_noop("Nothing was changed."))
    if amended != [contract for contract in still_open if contract in amended]:
        yield contradiction(RULE, "a notice amends open lots, each once")
    if event.conditions != facts.conditions and amended != still_open:
        yield contradiction(RULE, "new conditions amend every open lot")
    for lot in event.lots:
        yield from _lot_faults(lot, facts)
    if not facts.practice and facts.starts_at:
        if facts.now + LEAST_NOTICE > Deadline.DECLARATION.falls_at(facts.starts_at, facts.calendar()):
            text = gettext_noop("Members would have no time to declare again. Hold or postpone the auction first.")
            yield Reason("no_time_to_declare", cite("46"), text)
        yield from deadline_faults(facts, Deadline.NOTICE, facts.now, None)


def _lot_faults(lot: Json, facts: CurFacts) -> Faults:
    reserve_price = Decimal(lot["reserve_price"])
    demand = tuple(Demand(line["member"], line["quantity"], Decimal(line["price"]), True) for line in lot["demand"])
    yield from terms_faults(LotTerms(facts.model, reserve_price, demand, ()))
    yield from plan_faults(facts.model, reserve_price, [Decimal(price) for price in lot["closing_prices"]])
