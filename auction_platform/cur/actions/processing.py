"""Computing a round from the bids that stand, and storing its result (§51-55, §73-78)."""

from ...auctions.changes import Change
from ...journal.bulk import insert_values
from ...rules.cur.clearing import levels
from ...rules.cur.procedure.processing import RoundProcessed, StandingLacked, processed, resets_due
from ...rules.prices import price_text
from ..cautions import members_out_of_standing
from ..facts import StoredFacts, facts_of
from ..models import Award, CurAuction, LotRound, LotStatus, Offer


def unprocessed_rounds(auction: CurAuction) -> list[LotRound]:
    rounds = LotRound.objects.filter(lot__auction=auction, lot__status=LotStatus.OPEN, number=auction.round_number)
    return list(rounds.filter(closing_quantity__isnull=True).select_related("lot").order_by("lot"))


def record_minimum_price_resets(change: Change[CurAuction]) -> None:
    """§63c, on record before the round is processed."""
    facts = facts_of(change.auction)
    for reset in resets_due(facts):
        change.enact(reset, facts)


def record_lack_of_standing(change: Change[CurAuction]) -> None:
    if members := members_out_of_standing(facts_of(change.auction)):
        change.enact(StandingLacked(change.auction.round_number, members))


def process(change: Change[CurAuction]) -> None:
    """Does nothing the second time. Raises UnsoundResult before anything is stored."""
    auction = change.auction
    if not (rounds := unprocessed_rounds(auction)):
        return
    facts = facts_of(auction)
    events = [processed(facts, lot_round.lot.contract, lot_round.terms(facts.model)) for lot_round in rounds]
    for lot_round, event in zip(rounds, events, strict=True):
        change.enact(event, facts)
        _store(lot_round, event, facts)


def _store(lot_round: LotRound, event: RoundProcessed, facts: StoredFacts) -> None:
    lot, result = lot_round.lot, facts.results[event.round, event.contract]
    member_ids = {code: member_id for member_id, code in facts.rows.codes.items()}
    lot_round.closing_quantity, lot_round.demand = event.closing_quantity, event.demand
    curve = levels(facts.lot_terms(lot.contract).demand, lot_round.terms(facts.model), result.offers.values())
    lot_round.levels = [[price_text(level.price), level.supply, level.demand] for level in curve]
    lot_round.save(update_fields=["closing_quantity", "demand", "levels"])
    offers = [
        {
            "practice": facts.practice,
            "lot_round_id": lot_round.pk,
            "member_id": member_ids[offer["member"]],
            "rank": rank,
            "by_default": offer["member"] not in event.bids,
            "closing_quantity": offer["closing_quantity"],
            "exits": offer["exits"],
        }
        for rank, offer in enumerate(event.offers, start=1)
    ]
    insert_values(Offer, offers)
    if (clearing := result.clearing) and event.result:
        lot.status, lot.last_round = clearing.status, lot_round.number
        lot.price, lot.quantity = clearing.price, clearing.quantity
        lot.save(update_fields=["status", "last_round", "price", "quantity"])
        awards = [{"practice": facts.practice, "lot_id": lot.pk, **award} for award in event.result["awards"]]
        for award in awards:
            award["member_id"] = member_ids[award.pop("member")]
        insert_values(Award, awards)
