"""How each event of a CUR auction changes the facts. Whether it was allowed is the question of its guard."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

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
from ...rules.cur.procedure.facts import ComplaintFacts, ComplaintState, Decision, LotState, Quantity, SentBid
from ...rules.cur.procedure.guards import CUR_GUARDS
from ...rules.cur.procedure.interruptions import Reopened
from ...rules.cur.procedure.processing import MinimumPriceReset, RoundProcessed
from ...rules.cur.procedure.timetable import PhaseStarted, RoundOpened
from ...rules.cur.sealing import unseals
from ...rules.cur.terms import Demand, LotTerms, Model, Seller
from ...rules.procedure.events import Event
from ...rules.procedure.facts import Status
from ...rules.procedure.interruptions import Extended, Suspended
from ...rules.procedure.lifecycle import Cancelled, Waiting
from ...rules.procedure.notes import CheckpointIssued
from ...rules.reasons import Reason
from ..record import Json, Record
from ..replay import Replay
from ..trade_checks import Fill
from .departures import CurDepartures
from .facts import JournalFacts


def lot_terms(model: Model, started: Json) -> LotTerms:
    demand = tuple(Demand(**{**entry, "price": Decimal(entry["price"])}) for entry in started["demand"])
    sellers = tuple(Seller(**seller) for seller in started["sellers"])
    return LotTerms(model, Decimal(started["reserve_price"]), demand, sellers)


class CurReplay(Replay[JournalFacts]):
    guards = CUR_GUARDS

    def __init__(self, record: Record) -> None:
        super().__init__(JournalFacts.of(record))
        self._accounts: dict[str, str] = {}
        self._last_rounds: dict[str, RoundProcessed] = {}
        self._counts: Counter[str] = Counter()
        self._departures = CurDepartures(self.facts, self._last_rounds)

    def takes_bids(self) -> bool:
        return self.facts.phase == Phase.SUBMISSION

    def step_goes_on(self) -> bool:
        return isinstance(self.facts.step.last, MinimumPriceReset)

    def departures_of(self, event: Event) -> Iterator[Reason]:
        return self._departures.of(event)

    def apply(self, event: Event) -> None:
        if isinstance(event, BidReceived):
            self._store(event)
        elif isinstance(event, complaints.ComplaintEvent):
            self._apply_complaint(event)
        elif isinstance(event, declarations.QuantityEvent):
            self._apply_quantity(event)
        elif isinstance(event, notices.NewNotice):
            self._apply_notice(event)
        else:
            self._apply_admission(event)
            self._apply_timetable(event)
            self._apply_result(event)

    def _store(self, event: BidReceived) -> None:
        facts, receipt, content = self.facts, event.receipt, event.content
        member, contract = receipt["member"], receipt["contract"]
        bid = SentBid(
            id=receipt["id"],
            member=member,
            contract=contract,
            round=receipt["round"],
            arrived_at=event.arrived_at,
            in_time=facts.was_open_at(event.arrived_at),
            accepted=not receipt["reasons"],
            content=content,
            total=content.total if content else 0,
            decided_at=event.decided_at,
        )
        facts.sent[bid.id] = bid
        facts.sent_by[member].append(bid)
        if bid.accepted:
            self._add_up(bid)
        if content:
            self._counts["bids"] += 1
            self._counts["standing"] += event.reason_codes == [OUT_OF_STANDING]

    def _add_up(self, bid: SentBid) -> None:
        """A valid bid adds up to the opening quantity, so that much is known of a sealed one."""
        bid.total = self.facts.held(bid.contract, bid.member) or 0

    def _apply_complaint(self, event: complaints.ComplaintEvent) -> None:
        bid = self.facts.sent[event.bid]
        if isinstance(event, complaints.Complained | complaints.ComplaintEntered):
            by_the_member = isinstance(event, complaints.Complained)
            bid.complaint = ComplaintFacts(ComplaintState.OPEN, self.facts.now, event.replaces_later, by_the_member)
        elif bid.complaint:
            bid.complaint.state, bid.complaint.decided_at = ComplaintState.DISMISSED, self.facts.now
            if isinstance(event, complaints.ComplaintUpheld):
                bid.complaint.state = ComplaintState.UPHELD
                self._add_up(bid)

    def _apply_quantity(self, event: declarations.QuantityEvent) -> None:
        facts, contract, member = self.facts, event.contract, event.member
        own = facts.quantities(contract, member)
        entered = [declared for declared in own if declared.entered_at]
        match event:
            case declarations.Declared():
                price = facts.known_lots[contract].reserve_price
                waiting = Quantity(member, event.side, event.quantity, price, event.received_at, None)
                facts.declared[contract][member] = [*entered, waiting]
                if facts.round:
                    self.owed = declarations.DeclarationAccepted
            case declarations.DeclarationAccepted():
                facts.drop(contract, member)
                facts.enter(contract, replace(own[-1], entered_at=facts.now))
                if facts.round:
                    self.owed = declarations.DeclarationCorrected
            case declarations.DeclarationRefused():
                facts.declared[contract][member] = entered

    def _apply_notice(self, event: notices.NewNotice) -> None:
        facts = self.facts
        facts.notice_number = event.number
        match event:
            case notices.NoticeHeld():
                facts.starts_at = facts.postponed_to = None
            case notices.NoticePostponed():
                facts.starts_at = facts.announced_start = event.starts_at
                facts.postponed_to = None
            case notices.NoticeAmended():
                facts.conditions = event.conditions
                for lot in event.lots:
                    facts.amend_lot(lot)

    def _apply_admission(self, event: Event) -> None:
        facts = self.facts
        match event:
            case applications.Applied():
                facts.applications[event.member] = Decision.PENDING
            case applications.ApplicationAccepted():
                facts.applications[event.member] = Decision.ACCEPTED
            case applications.ApplicationRefused():
                facts.applications[event.member] = Decision.REFUSED
                for contract in facts.known_lots:
                    facts.drop(contract, event.member)
            case backup.BackupCodesIssued():
                facts.unused_codes[event.member] = list(event.digests)
            case backup.BackupCodeUsed():
                facts.unused_codes[event.member].remove(backup.code_digest(event.member, event.code))
                self.owed = BidReceived
            case start.Started():
                self._accounts = {participant["member"]: participant["account"] for participant in event.participants}
                for lot in event.lots:
                    terms = facts.started_with[lot["contract"]] = lot_terms(facts.model, lot)
                    of_the_cur = sum(entry.quantity for entry in terms.demand if entry.last_resort)
                    facts.known_lots[lot["contract"]].notice_demand = of_the_cur
                facts.status = Status.RUNNING
                self._move_to_round(1)

    def _apply_timetable(self, event: Event) -> None:
        facts = self.facts
        match event:
            case prices.ClosingPriceEntered() | prices.ClosingPriceCorrected():
                lot = facts.known_lots[event.contract]
                lot.closing_prices = prices.plan_with(lot.closing_prices, event.round, event.price)
                if isinstance(event, prices.ClosingPriceCorrected):
                    lot.round, facts.phase_ends_at = prices.round_terms(lot, facts.model, event.round), None
                    self.owed = PhaseStarted
            case Waiting(waiting_for="closing_price") if facts.phase == Phase.FINAL_RESULTS:
                self._move_to_round(facts.round + 1)
            case RoundOpened():
                if event.round != facts.round:
                    self._move_to_round(event.round)
                for lot in facts.open_lots():
                    lot.round = prices.round_terms(lot, facts.model, event.round)
                self.owed = PhaseStarted
            case PhaseStarted():
                self._begin(event.phase, event)
                if unseals(event.phase, blind=facts.blind):
                    facts.unsealed_round = facts.round
            case Reopened():
                self._begin(Phase.SUBMISSION, event)
            case Extended(cause="outage"):
                facts.phase_started_at = facts.now
            case supervision.Confirmed():
                facts.confirmed = True
            case supervision.ResultValidated():
                facts.validated = True
            case supervision.ResultRefused():
                self.owed = Suspended

    def _begin(self, phase: str, event: PhaseStarted | Reopened) -> None:
        facts = self.facts
        facts.phase, facts.confirmed, facts.validated = phase, False, False
        self.run_until(event.ends_at)
        if facts.suspended_at:
            facts.suspended_at = facts.now  # a closing price was corrected, and resuming gives the whole phase
        if phase == Phase.FINAL_RESULTS:
            has_ended_a_lot = any(lot.is_provisional for lot in facts.known_lots.values())
            self.owed = ending.ResultsFinal if has_ended_a_lot else CheckpointIssued

    def _move_to_round(self, number: int) -> None:
        facts = self.facts
        facts.round, facts.phase, facts.periods = number, Phase.INITIAL_INFORMATION, []
        facts.phase_started_at = facts.phase_ends_at = None
        facts.sent.clear()
        facts.sent_by.clear()
        facts.results.clear()
        for contract, lot in facts.known_lots.items():
            lot.round, lot.is_processed = None, False
            if last_round := self._last_rounds.get(contract):
                held = {offer["member"]: offer["closing_quantity"] for offer in last_round.offers}
                facts.opening[contract] = held | {member: 0 for member in facts.opening[contract] if member not in held}

    def _apply_result(self, event: Event) -> None:
        lots = self.facts.known_lots
        match event:
            case RoundProcessed():
                self._last_rounds[event.contract] = event
                self._counts["rounds"] += 1
                lots[event.contract].is_processed = True
                if event.result:
                    lots[event.contract].state = event.result["status"]
            case ending.ResultsFinal():
                for contract in event.contracts:
                    lots[contract].final = True
                self.owed = CheckpointIssued
            case ending.LotCancelled():
                lots[event.contract].state = LotState.CANCELLED
            case Cancelled():
                for lot in lots.values():
                    if lot.is_undecided:
                        lot.state = LotState.CANCELLED

    def fills(self) -> list[Fill]:
        fills = []
        for contract, last_round in self._last_rounds.items():
            if self.facts.known_lots[contract].final and (result := last_round.result):
                for award in result["awards"]:
                    member, quantity = award["member"], award["quantity"]
                    if quantity:
                        account = self._accounts[member]
                        fills.append(Fill(contract, member, account, award["side"], quantity, result["price"]))
        return fills

    def results(self) -> list[str]:
        found = []
        for contract, lot in self.facts.known_lots.items():
            result = self._last_rounds[contract].result if contract in self._last_rounds else None
            if lot.state == LotState.CANCELLED:
                outcome = "cancelled"
            elif result is None:
                outcome = "no result"
            elif result["price"] is None:
                outcome = "no trade"
            else:
                outcome = f"{result['quantity']} at {result['price']}"
            found.append(f"{contract}: {outcome}{', provisional' if lot.is_provisional else ''}")
        return found

    def checked(self) -> list[str]:
        counts = self._counts
        sentences = [
            f"Procedure: every entry was allowed when it was made, by edition {self.facts.edition} of the rules.",
            f"Bids: {counts['bids']} judged again by content and time of arrival, each with the same outcome.",
            f"Rounds: {counts['rounds']} computed again, lot by lot, with the same prices and awards.",
        ]
        if counts["standing"]:
            sentences.append(f"Not checked: the member's standing (§11), for which {counts['standing']} were rejected.")
        return sentences
