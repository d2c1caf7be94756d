"""How each event of a call auction changes the facts. Whether it was allowed is the question of its guard."""

from collections.abc import Iterator

from ...rules.call.clearing import Pricing
from ...rules.call.procedure import announcing, draws, results, start
from ...rules.call.procedure.accounts import Admitted
from ...rules.call.procedure.facts import CALL, VALIDATION, DrawFacts
from ...rules.call.procedure.guards import CALL_GUARDS
from ...rules.call.procedure.interruptions import reopens_until
from ...rules.call.procedure.ordering import OrderReceived
from ...rules.call.timing import Occasion
from ...rules.procedure.events import Event
from ...rules.procedure.facts import FIRST_EDITION, Status
from ...rules.procedure.interruptions import Extended, Resumed, Suspended
from ...rules.procedure.lifecycle import Announced, Drafted, Ended, TradesMade
from ...rules.procedure.notes import CheckpointIssued
from ...rules.reasons import Reason
from ..record import Record
from ..replay import Replay
from ..trade_checks import Fill
from .departures import call_departures
from .facts import JournalFacts


class CallReplay(Replay[JournalFacts]):
    guards = CALL_GUARDS

    def __init__(self, record: Record) -> None:
        super().__init__(JournalFacts.of(record))
        self._judged = 0
        self._is_firm = False

    def takes_bids(self) -> bool:
        return self.facts.phase == CALL

    def departures_of(self, event: Event) -> Iterator[Reason]:
        return call_departures(event, self.facts)

    def apply(self, event: Event) -> None:
        if isinstance(event, OrderReceived):
            self._store(event)
        else:
            self._apply_announcement(event)
            self._apply_timetable(event)
            self._apply_draw(event)
            self._apply_result(event)

    def _store(self, event: OrderReceived) -> None:
        facts = self.facts
        facts.fixed_count += event.fixed and not event.reason_codes
        if event.is_sealed:
            return
        self._judged += 1
        if not event.reason_codes:
            instruction = event.instruction
            facts.accepted.append(instruction)
            facts.accepted_by[instruction.member].append(instruction)

    def _apply_announcement(self, event: Event) -> None:
        facts = self.facts
        match event:
            case Admitted():
                facts.accounts |= {place["member"]: place["account"] for place in event.participants}
            case Drafted() if facts.occasion is Occasion.BLOCK:
                self.owed = announcing.BlockApproved
            case announcing.BlockApproved() if event.failed:
                self.owed = announcing.CheckWaived
            case announcing.CheckWaived() if len(announcing.checks_to_waive(facts)) > 1:
                self.owed = announcing.CheckWaived
            case Announced() if facts.occasion is Occasion.VOLUME:
                self.owed = announcing.DealAuctioned
            case start.ReferencePriceReplaced():
                self.owed = start.Started

    def _apply_timetable(self, event: Event) -> None:
        facts = self.facts
        match event:
            case start.Started():
                facts.status, facts.phase = Status.RUNNING, CALL
                facts.pricing = Pricing(facts.pricing.method, event.last_trade_price, event.reference_price)
                self.run_until(event.latest_end)
                self._expect_draw()
            case Extended():
                self._expect_draw()
            case Resumed() if reopens_until(event, facts):
                facts.call_ended_at = None
                self._expect_draw()
            case Suspended():
                facts.set_draws_aside()
            case draws.CallEnded():
                facts.call_ended_at = facts.phase_ends_at = event.at
                facts.periods[-1] = facts.periods[-1][0], event.at
                facts.set_draws_aside()

    def _expect_draw(self) -> None:
        if self.facts.ends_at_random and not draws.draws_beforehand(self.facts):
            self.owed = draws.EndDrawn

    def _apply_draw(self, event: Event) -> None:
        facts = self.facts
        match event:
            case draws.EndDrawn():
                if facts.edition == FIRST_EDITION and facts.known_draws:
                    self.owed = Resumed if facts.status == Status.SUSPENDED else Extended
                facts.set_draws_aside()
                facts.known_draws.append(DrawFacts(event.commitment, event.latest_end))
            case draws.EndRevealed():
                for draw in facts.known_draws:
                    draw.revealed |= draw.commitment == event.commitment

    def _apply_result(self, event: Event) -> None:
        facts = self.facts
        match event:
            case results.PriceFixed():
                facts.result, facts.phase, facts.phase_ends_at = event.result, VALIDATION, None
                self.owed = results.RestCancelled if facts.occasion is Occasion.VOLUME else CheckpointIssued
            case results.RestCancelled():
                self.owed = CheckpointIssued
            case results.ResultValidated():
                self._is_firm = True
                if results.instrumental_trades(facts):
                    self.owed = results.InstrumentalTradesCancelled
            case TradesMade():
                self.owed = Ended

    def fills(self) -> list[Fill]:
        facts = self.facts
        if not (self._is_firm and facts.result):
            return []
        return [
            Fill(contract.code, member, facts.accounts[member], side, quantity, facts.result["price"])
            for member, side, quantity in results.traded(facts)
            for contract in facts.contracts
        ]

    def _outcome(self) -> str:
        result = self.facts.result
        if result is None:
            return "no result"
        if result["price"] is None:
            return "no trade"
        return f"{result['quantity']} at {result['price']}"

    def results(self) -> list[str]:
        facts = self.facts
        product = " + ".join(contract.code for contract in facts.contracts)
        if facts.status == Status.CANCELLED:
            return [f"{product}: cancelled"]
        if facts.result and not self._is_firm:
            return [f"{product}: {self._outcome()}, provisional"]
        return [f"{product}: {self._outcome()}"]

    def checked(self) -> list[str]:
        facts = self.facts
        sentences = [
            f"Procedure: every entry was allowed when it was made, by edition {facts.edition} of the rules.",
            f"Orders: {self._judged} were judged again by their stamps, with the same outcomes.",
        ]
        if drawn := len(facts.known_draws):
            revealed = sum(draw.revealed for draw in facts.known_draws)
            sentences.append(f"Random end: {revealed} of {drawn} draws are revealed, each as committed to.")
        if facts.result:
            sentences.append(f"Result: clearing the book again gives {self._outcome()}, with the same fills.")
        return sentences
