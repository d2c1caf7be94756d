"""Computing a round from the bids that count (§44, §51-55, §63c, §73-78)."""

from dataclasses import dataclass

from ...procedure.events import Event, Json
from ...procedure.facts import LIVE, Faults, Status, contradiction, wrong_status
from ..bands import excess_band
from ..bids import corrected, quantity_at_minimum
from ..phases import Phase
from ..rounds import process_round
from ..terms import Model, RoundTerms, cite
from .counting import counting_bids
from .facts import CurFacts


@dataclass(frozen=True)
class MinimumPriceReset(Event):
    action = "minimum_price_reset"
    bid: str
    member: str
    contract: str
    quantity: int
    corrected: Json


def resets_due(facts: CurFacts) -> list[MinimumPriceReset]:
    """§63c: what a single round's bids offer at 0.00 moves to the reserve price, on record. Earliest first."""
    if facts.model is not Model.SINGLE_ROUND:
        return []
    counting = {bid.id for lot in facts.open_lots() for bid in counting_bids(facts, lot.contract).values()}
    due = []
    for bid in facts.bids():
        terms = facts.running(bid.contract)
        if bid.id in counting and bid.content and terms and (quantity := quantity_at_minimum(bid.content, terms)):
            moved = corrected(bid.content, terms).as_json()
            due.append(MinimumPriceReset(bid.id, bid.member, bid.contract, quantity, moved))
    return due


def may_reset(event: MinimumPriceReset, facts: CurFacts) -> Faults:
    """Whether these are exactly the resets that are due is asked when processing starts."""
    if facts.status != Status.RUNNING or facts.phase != Phase.POST_VALIDATION or facts.model is Model.CLOCK:
        yield contradiction(cite("63c"), "quantity at 0.00 is moved only as a single round's post-validation ends")


@dataclass(frozen=True)
class StandingLacked(Event):
    """Reading of §11 and §44: these members are not in good standing, and what they hold still counts."""

    action = "standing_lacked"
    round: int
    members: list[str]


def may_note_standing(event: StandingLacked, facts: CurFacts) -> Faults:
    if facts.status not in LIVE:
        yield wrong_status(facts, cite("11"))
    elif facts.practice or event.round != facts.round:
        yield contradiction(cite("11"), "standing is noted only in a real auction's current round")


@dataclass(frozen=True)
class RoundProcessed(Event):
    action = "round_processed"
    round: int
    contract: str
    bids: dict[str, str]
    offers: list[Json]
    closing_quantity: int
    demand: int
    excess: int
    result: Json | None
    band: str


def processed(facts: CurFacts, contract: str, terms: RoundTerms) -> RoundProcessed:
    """Raises UnsoundResult if the result fails the platform's own check."""
    counting = counting_bids(facts, contract)
    if (terms.number, contract) not in facts.results:
        bids = {member: bid.content for member, bid in counting.items() if bid.content}
        lot = facts.lot_terms(contract)
        facts.results[terms.number, contract] = process_round(lot, terms, facts.holdings(contract), bids)
    result = facts.results[terms.number, contract]
    return RoundProcessed(
        round=terms.number,
        contract=contract,
        bids={member: bid.id for member, bid in counting.items()},
        band=excess_band(result.excess, result.demand, facts.band_bounds).label,
        **result.as_json(),
    )


def may_process(event: RoundProcessed, facts: CurFacts) -> Faults:
    rule, terms = facts.model.cite("51-55", "73-78"), facts.running(event.contract)
    is_time = facts.status == Status.RUNNING and facts.phase == Phase.PROCESSING
    if terms is None or not is_time or facts.lots()[event.contract].is_processed:
        yield contradiction(rule, f"no round of {event.contract} is due to be processed")
        return
    for name, value in vars(processed(facts, event.contract, terms)).items():
        if getattr(event, name) != value:
            part = "price or awards" if name == "result" else name.replace("_", " ")
            text = f"round {terms.number} of {event.contract}: the bids do not give the recorded {part}"
            yield contradiction(rule, text)
            return
