"""What the rules allow in a CUR auction, and the regulator should still see first."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from ...rules.cur.deadlines import Deadline
from ...rules.cur.phases import Phase
from ...rules.cur.procedure import (
    applications,
    backup,
    complaints,
    declarations,
    ending,
    notices,
    prices,
    start,
    supervision,
)
from ...rules.cur.procedure.bidding import OUT_OF_STANDING, BidReceived
from ...rules.cur.procedure.interruptions import Reopened
from ...rules.cur.procedure.processing import RoundProcessed, StandingLacked
from ...rules.cur.procedure.timetable import PhaseStarted, RoundOpened
from ...rules.cur.procedure.waivers import DeadlineWaived
from ...rules.cur.terms import cite
from ...rules.prices import price_text
from ...rules.procedure.events import Event
from ...rules.procedure.interruptions import TOLERATED_DELAY, Resumed
from ...rules.reasons import Reason, gettext_noop
from ...rules.session import time_param
from .facts import JournalFacts

Params = dict[str, str | int]
# After this long without a clock, members may have left their desks.
LONG_WAIT = timedelta(minutes=30)


class CurDepartures:
    def __init__(self, facts: JournalFacts, last_rounds: Mapping[str, RoundProcessed]) -> None:
        self._facts, self._last_rounds = facts, last_rounds
        self._out_of_standing: dict[str, int] = {}  # the round in which each was last known to be
        self._quantity_before = 0
        self._advised: dict[tuple[int, str], Decimal] = {}
        self._clock_stopped_at: datetime | None = None

    def of(self, event: Event) -> Iterator[Reason]:
        if isinstance(event, BidReceived):
            if OUT_OF_STANDING in event.reason_codes:
                self._out_of_standing[event.receipt["member"]] = self._facts.round
            return
        if isinstance(event, notices.NewNotice):
            yield Reason("new_notice", notices.RULE, *_new_notice(event))
        yield from self._before_the_start(event)
        yield from self._interventions(event)
        yield from self._prices(event)
        yield from self._waits(event)
        yield from self._standing(event)

    def _before_the_start(self, event: Event) -> Iterator[Reason]:
        facts = self._facts
        if facts.practice or facts.starts_at is None:
            return
        deadline = Deadline.DECLARATION.falls_at(facts.starts_at, facts.calendar())
        match event:
            case DeadlineWaived():
                text = gettext_noop("The deadline of %(deadline)s was waived.")
                yield Reason("waived", event.rule, text, {"deadline": event.fell_at})
            case applications.Applied() if self._is_odd(event.received_at, event.first_time_deadline or deadline):
                text = gettext_noop(
                    "The application of %(member)s was entered at %(entered)s, as received at %(received)s."
                )
                yield Reason(
                    "entered_late", cite("16"), text, {"member": event.member, **self._times(event.received_at)}
                )
            case applications.AccountNamed() if facts.now > deadline:
                text = gettext_noop("The account of %(member)s was changed to %(account)s after the deadline.")
                yield Reason("entered_late", cite("17"), text, {"member": event.member, "account": event.account})
            case declarations.Declared() if not facts.round and self._is_odd(event.received_at, deadline):
                text = gettext_noop(
                    "The quantity of %(member)s in %(contract)s, %(quantity)s, was entered at %(entered)s, "
                    "as received at %(received)s."
                )
                yield Reason("entered_late", cite("46"), text, {**_described(event), **self._times(event.received_at)})
            case start.StartPostponed():
                text = gettext_noop("The start was missed, and was set again for %(time)s.")
                yield Reason("postponed", cite("8a"), text, {"time": time_param(event.starts_at)})
            case start.Started() if facts.now > (facts.due_to_start or facts.now) + TOLERATED_DELAY:
                text = gettext_noop("The auction started by itself at %(time)s, later than members were told.")
                yield Reason("started_late", cite("8a"), text, {"time": time_param(facts.now)})

    def _is_odd(self, received_at: datetime, deadline: datetime) -> bool:
        """Entered after its deadline, or as received before the announcement. Forms give whole seconds."""
        announced_at = self._facts.announced_at or received_at
        return self._facts.now > deadline or received_at < announced_at.replace(microsecond=0)

    def _times(self, received_at: datetime) -> Params:
        return {"entered": time_param(self._facts.now), "received": time_param(received_at)}

    def _interventions(self, event: Event) -> Iterator[Reason]:
        facts = self._facts
        are_sealed = facts.unsealed_round < facts.round
        match event:
            case declarations.DeclarationAccepted():
                self._quantity_before = facts.held(event.contract, event.member) or 0
            case declarations.DeclarationCorrected():
                params = {**_described(event), "before": self._quantity_before}
                yield Reason("corrected", cite("49c"), _CORRECTED[are_sealed], params)
            case complaints.ComplaintUpheld():
                whose: Params = {"member": event.member, "contract": facts.sent[event.bid].contract}
                yield Reason("upheld", cite("49c"), _UPHELD[are_sealed], whose)
            case complaints.ComplaintEntered():
                text = gettext_noop(
                    "A complaint of %(member)s was entered at %(entered)s, as received at %(received)s."
                )
                params = {"member": event.member, **self._times(event.received_at)}
                yield Reason("complaint_entered", cite("49c"), text, params)
            case prices.ClosingPriceCorrected():
                text = gettext_noop(
                    "The closing price of %(contract)s in round %(round)s was corrected to %(price)s, before any bid."
                )
                params = {"contract": event.contract, "round": event.round, "price": price_text(event.price)}
                yield Reason("price_corrected", cite("34b"), text, params)
            case backup.BackupCodeUsed():
                text = gettext_noop(
                    "A backup bid of %(member)s in %(contracts)s was given by telephone, and heard by %(heard_by)s."
                )
                heard_by = ", ".join(filter(None, (facts.actor, event.heard_by)))
                params = {"member": event.member, "contracts": ", ".join(event.contracts), "heard_by": heard_by}
                yield Reason("backup_bid", cite("36"), text, params)
            case Reopened():
                text = gettext_noop("Submission in round %(round)s was reopened, while the bids were sealed.")
                yield Reason("reopened", cite("22"), text, {"round": event.round})
            case ending.LotCancelled():
                has_seen_bids = facts.unsealed_round > 0
                yield Reason(
                    "lot_cancelled", cite("24"), _LOT_CANCELLED[not has_seen_bids], {"contract": event.contract}
                )
            case supervision.ResultRefused():
                yield Reason(
                    "result_refused", cite("58e"), gettext_noop("The regulator refused the provisional result.")
                )

    def _prices(self, event: Event) -> Iterator[Reason]:
        """§34b: a round runs at the price that the regulator gave."""
        opened: dict[str, Decimal] = {}
        if isinstance(event, prices.ClosingPriceAdvised):
            self._advised[event.round, event.contract] = event.price
        elif isinstance(event, prices.ClosingPriceCorrected):
            opened = {event.contract: event.price}
        elif isinstance(event, RoundOpened):
            opened = {lot["contract"]: Decimal(lot["closing_price"]) for lot in event.lots}
        number = getattr(event, "round", 0)
        text = gettext_noop(
            "In round %(round)s, %(contract)s had the closing price %(price)s, and the regulator had given %(advised)s."
        )
        for contract, price in opened.items():
            advised = self._advised.get((number, contract), price)
            if advised != price:
                both: Params = {"price": price_text(price), "advised": price_text(advised)}
                yield Reason("price_differs", cite("34b"), text, {"round": number, "contract": contract, **both})

    def _waits(self, event: Event) -> Iterator[Reason]:
        """A long wait for a confirmation or a price interrupts an auction as a suspension does."""
        now, stopped_at = self._facts.now, self._clock_stopped_at
        if isinstance(event, PhaseStarted):
            if stopped_at and now > stopped_at + LONG_WAIT and self._has_bidding_to_come(event):
                text = gettext_noop("The auction stood still from %(since)s, and went on at %(time)s with no notice.")
                yield Reason("long_wait", cite("21"), text, {"since": time_param(stopped_at), "time": time_param(now)})
            self._clock_stopped_at = event.ends_at
        elif isinstance(event, Resumed):
            self._clock_stopped_at = max(now, event.ends_at or now)
        elif ends_at := getattr(event, "ends_at", None):
            self._clock_stopped_at = ends_at

    def _has_bidding_to_come(self, event: PhaseStarted) -> bool:
        return event.phase != Phase.FINAL_RESULTS or bool(self._facts.open_lots())

    def _standing(self, event: Event) -> Iterator[Reason]:
        if isinstance(event, StandingLacked):
            self._out_of_standing.update(dict.fromkeys(event.members, event.round))
        unfit = {member for member, number in self._out_of_standing.items() if number == self._facts.round}
        if isinstance(event, RoundProcessed) and not event.result:
            text = gettext_noop(
                "%(member)s was not in good standing in round %(round)s, and its offer in %(contract)s counted."
            )
            for member in sorted(unfit.intersection(offer["member"] for offer in event.offers)):
                params: Params = {"member": member, "round": event.round, "contract": event.contract}
                yield Reason("counted_without_standing", cite("11, §44"), text, params)
        elif isinstance(event, ending.ResultsFinal):
            for contract in event.contracts:
                yield from _awards_without_standing(self._last_rounds[contract], unfit)


def _awards_without_standing(last_round: RoundProcessed, unfit: set[str]) -> Iterator[Reason]:
    result = last_round.result or {}
    for award in result["awards"]:
        member = award["member"]
        if member in unfit and award["quantity"]:
            by_default = award["side"] == "sell" and member not in last_round.bids
            won: Params = {"quantity": award["quantity"], "contract": last_round.contract, "price": result["price"]}
            yield Reason("awarded_without_standing", cite("11, §44"), _AWARDED[by_default], {"member": member, **won})


def _described(event: declarations.QuantityEvent) -> Params:
    return {"member": event.member, "contract": event.contract, "quantity": event.quantity}


# By whether the bids were sealed.
_CORRECTED = {
    True: gettext_noop(
        "The quantity of %(member)s in %(contract)s was corrected from %(before)s to %(quantity)s, "
        "while the bids were sealed."
    ),
    False: gettext_noop(
        "The quantity of %(member)s in %(contract)s was corrected from %(before)s to %(quantity)s, "
        "after the bids were unsealed."
    ),
}
_UPHELD = {
    True: gettext_noop("A rejected bid of %(member)s in %(contract)s was upheld, while the bids were sealed."),
    False: gettext_noop("A rejected bid of %(member)s in %(contract)s was upheld, after the bids were unsealed."),
}
_LOT_CANCELLED = {
    True: gettext_noop("The lot %(contract)s was cancelled, before any bid was unsealed."),
    False: gettext_noop("The lot %(contract)s was cancelled, after bids were unsealed."),
}
# By whether it was the default bid.
_AWARDED = {
    True: gettext_noop(
        "%(member)s was not in good standing, and its default bid won %(quantity)s of %(contract)s at %(price)s."
    ),
    False: gettext_noop(
        "%(member)s was not in good standing, and was awarded %(quantity)s of %(contract)s at %(price)s."
    ),
}


def _new_notice(event: notices.NewNotice) -> tuple[str, Params]:
    if isinstance(event, notices.NoticePostponed):
        text = gettext_noop("Notice %(number)s moved the start to %(time)s.")
        return text, {"number": event.number, "time": time_param(event.starts_at)}
    if isinstance(event, notices.NoticeAmended):
        text = gettext_noop("Notice %(number)s changed the terms of %(contracts)s.")
        return text, {"number": event.number, "contracts": ", ".join(lot["contract"] for lot in event.lots)}
    return gettext_noop("Notice %(number)s put the auction on hold."), {"number": event.number}
