"""Computing a round from the bids that stand, and storing its result (§51-55, §73-78)."""

from collections import defaultdict

from ...auctions.changes import Change
from ...rules.cur import bids as rules
from ...rules.cur.bands import excess_band
from ...rules.cur.clearing import levels
from ...rules.cur.rounds import RoundResult, process_round
from ...rules.cur.terms import LotTerms
from ...rules.prices import price_text
from ..models import Award, CurAuction, LotRound, LotStatus, Offer
from ..positions import RoundBid, lot_terms, opening_quantities, round_bids, valid_bids


def unprocessed_rounds(auction: CurAuction) -> list[LotRound]:
    rounds = LotRound.objects.filter(lot__auction=auction, lot__status=LotStatus.OPEN, number=auction.round_number)
    return list(rounds.filter(closing_quantity__isnull=True).select_related("lot").order_by("lot"))


def record_minimum_price_resets(change: Change[CurAuction]) -> None:
    """§63c, on record before the round is processed."""
    auction = change.auction
    terms = {one.lot.contract: one.terms(auction.rules_model) for one in unprocessed_rounds(auction)}
    codes = dict(auction.participants.values_list("member", "member__code"))
    for (contract, member_id), valid in valid_bids(round_bids(auction), opening_quantities(auction)).items():
        bid = rules.Bid.from_json(valid.content)
        if contract in terms and (quantity := rules.quantity_at_minimum(bid, terms[contract])):
            whose = {"bid": str(valid.id), "member": codes[member_id], "contract": contract}
            corrected = rules.corrected(bid, terms[contract]).as_json()
            change.record("minimum_price_reset", **whose, quantity=quantity, corrected=corrected)


def process(change: Change[CurAuction]) -> None:
    """Does nothing the second time. Raises UnsoundResult before anything is stored."""
    auction = change.auction
    if not (rounds := unprocessed_rounds(auction)):
        return
    codes = dict(auction.participants.values_list("member", "member__code"))
    held = opening_quantities(auction)
    holdings: dict[str, dict[str, int]] = defaultdict(dict)
    for (contract, member_id), quantity in held.items():
        if quantity:
            holdings[contract][codes[member_id]] = quantity
    standing: dict[str, dict[str, RoundBid]] = defaultdict(dict)
    for (contract, member_id), valid in valid_bids(round_bids(auction), held).items():
        standing[contract][codes[member_id]] = valid
    terms = lot_terms(auction, [one.lot for one in rounds])
    results = [
        process_round(
            terms[one.lot],
            one.terms(auction.rules_model),
            holdings[one.lot.contract],
            {member: rules.Bid.from_json(valid.content) for member, valid in standing[one.lot.contract].items()},
        )
        for one in rounds
    ]
    member_ids = {code: member_id for member_id, code in codes.items()}
    for one, result in zip(rounds, results, strict=True):
        _store(change, one, terms[one.lot], result, standing[one.lot.contract], member_ids)


def _store(
    change: Change[CurAuction],
    lot_round: LotRound,
    terms: LotTerms,
    result: RoundResult,
    standing: dict[str, RoundBid],
    member_ids: dict[str, int],
) -> None:
    auction, lot, recorded = change.auction, lot_round.lot, result.as_json()
    lot_round.closing_quantity, lot_round.demand = result.closing_quantity, result.demand
    curve = levels(terms.demand, lot_round.terms(auction.rules_model), result.offers.values())
    lot_round.levels = [[price_text(level.price), level.supply, level.demand] for level in curve]
    lot_round.save(update_fields=["closing_quantity", "demand", "levels"])
    Offer.objects.bulk_create(
        Offer(
            practice=auction.practice,
            lot_round_id=lot_round.pk,
            member_id=member_ids[offer["member"]],
            rank=rank,
            by_default=offer["member"] not in standing,
            closing_quantity=offer["closing_quantity"],
            exits=offer["exits"],
        )
        for rank, offer in enumerate(recorded["offers"], start=1)
    )
    if clearing := result.clearing:
        lot.status, lot.last_round = clearing.status, lot_round.number
        lot.price, lot.quantity = clearing.price, clearing.quantity
        lot.save(update_fields=["status", "last_round", "price", "quantity"])
        Award.objects.bulk_create(
            Award(
                practice=auction.practice,
                lot_id=lot.pk,
                member_id=member_ids[award["member"]],
                **{name: value for name, value in award.items() if name != "member"},
            )
            for award in recorded["result"]["awards"]
        )
    change.record(
        "round_processed",
        round=lot_round.number,
        contract=lot.contract,
        bids={member: str(valid.id) for member, valid in standing.items()},
        band=excess_band(result.excess, result.demand, auction.band_bounds).label,
        **recorded,
    )
