"""The opening and closing price of each round (§25, §34, §60)."""

from dataclasses import dataclass
from decimal import Decimal

from ...prices import TICK, ZERO
from ...procedure.events import Event
from ...procedure.facts import LIVE, Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..phases import Phase
from ..terms import Model, RoundTerms, cite, closing_price_faults
from .facts import CurFacts, LotFacts
from .phase_ends import is_too_late

RULE = cite("34b")


def prices_before(lot: LotFacts, round_number: int) -> list[Decimal]:
    """From the reserve price to this round's opening price (§34a, §34c)."""
    return [lot.reserve_price, *lot.closing_prices[: round_number - 1]]


def round_terms(lot: LotFacts, model: Model, round_number: int) -> RoundTerms | None:
    """None while nobody has announced or entered the closing price."""
    if model is Model.SINGLE_ROUND:
        return RoundTerms(model, round_number, lot.reserve_price, ZERO)
    if len(lot.closing_prices) < round_number:
        return None
    return RoundTerms(model, round_number, prices_before(lot, round_number)[-1], lot.closing_prices[round_number - 1])


def plan_with(planned: list[Decimal], round_number: int, price: Decimal) -> list[Decimal]:
    """Later prices of the plan stay only while they are still below this one."""
    later = [planned_price for planned_price in planned[round_number:] if planned_price < price]
    return [*planned[: round_number - 1], price, *later]


def next_round_to_open(round_number: int, has_opened: bool) -> int:
    return round_number + 1 if has_opened or not round_number else round_number


def price_for_lot_without_sellers(lot: LotFacts, facts: CurFacts) -> Decimal | None:
    """§24: such a lot ends with no trade at any price, so the others do not wait for one."""
    if facts.round != 1 or facts.holdings(lot.contract):
        return None
    return lot.reserve_price - TICK


def _price_faults(contract: str, round_number: int, price: Decimal, facts: CurFacts) -> Faults:
    lot = facts.lots()[contract]
    if facts.model is Model.SINGLE_ROUND:
        yield Reason("single_round", cite("60"), gettext_noop("A single round has no closing price but 0.00."))
    elif not lot.is_open:
        text = gettext_noop("%(contract)s is no longer open.")
        yield Reason("lot_not_open", cite("24"), text, {"contract": contract})
    else:
        yield from closing_price_faults(prices_before(lot, round_number)[-1], price)


@dataclass(frozen=True)
class ClosingPriceEntered(Event):
    action = "closing_price_entered"
    contract: str
    round: int
    price: Decimal


def may_enter_closing_price(event: ClosingPriceEntered, facts: CurFacts) -> Faults:
    """§34b: the operator enters it, on the regulator's word."""
    if facts.status not in (Status.ANNOUNCED, *LIVE):
        yield wrong_status(facts, RULE)
    elif event.round != next_round_to_open(facts.round, has_opened=facts.phase_ends_at is not None):
        text = gettext_noop("Round %(round)s is not the next to open.")
        yield Reason("round_has_opened", RULE, text, {"round": event.round}, "round")
    elif not facts.actor and event.price != price_for_lot_without_sellers(facts.lots()[event.contract], facts):
        yield contradiction(RULE, "no operator entered this closing price")
    else:
        yield from _price_faults(event.contract, event.round, event.price, facts)


@dataclass(frozen=True)
class ClosingPriceAdvised(Event):
    """The regulator's word. It prices nothing until the operator enters it."""

    action = "closing_price_advised"
    needs_person = True
    contract: str
    round: int
    price: Decimal


def may_advise_closing_price(event: ClosingPriceAdvised, facts: CurFacts) -> Faults:
    """§34b: whatever the operator could enter."""
    yield from may_enter_closing_price(ClosingPriceEntered(event.contract, event.round, event.price), facts)


@dataclass(frozen=True)
class ClosingPriceCorrected(Event):
    action = "closing_price_corrected"
    needs_person = True
    contract: str
    round: int
    price: Decimal
    reason: str


def may_correct_closing_price(event: ClosingPriceCorrected, facts: CurFacts) -> Faults:
    """Ours: possible until submission opens, and the round's first phase starts again."""
    is_informing = facts.phase == Phase.INITIAL_INFORMATION and facts.phase_ends_at is not None
    if facts.status not in LIVE:
        yield wrong_status(facts, RULE)
    elif not is_informing or event.round != facts.round or is_too_late(facts):
        text = gettext_noop("A closing price can be corrected only in its round's initial information.")
        yield Reason("too_late", RULE, text)
    else:
        yield from _price_faults(event.contract, event.round, event.price, facts)
