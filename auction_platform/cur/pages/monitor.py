"""The market monitor's page. It reads processed rounds only, whose bids are unsealed."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from ...access.models import SignIn
from ...auctions.kinds import Viewer, find
from ...auctions.models import Decision
from ...market.models import Side
from ...rules.cur import signs
from ...rules.cur.bids import Bid
from ..models import CurAuction, Lot, Offer
from ..positions import accepted_declarations


@dataclass(frozen=True)
class RoundSigns:
    past: signs.PastRound
    concentration: signs.Concentration
    pivotal: list[str]
    by_default: list[str]
    shared_prices: list[tuple[Decimal, list[str]]]


@dataclass(frozen=True)
class Step:
    closing_quantity: int | None  # None once the seller is out
    by_default: bool = False


@dataclass(frozen=True)
class SellerPath:
    member: str
    declared: int
    steps: list[Step]


@dataclass(frozen=True)
class LotSigns:
    contract: str
    rounds: list[RoundSigns]
    paths: list[SellerPath]
    in_step: list[tuple[list[str], list[int]]]


@require_safe
@login_required
def monitor(request: HttpRequest, id: UUID) -> HttpResponse:
    auction = find(CurAuction, request.user, id)
    if not Viewer.of(request.user).oversees:
        raise PermissionDenied
    lots = [_lot_signs(lot, rounds) for lot in auction.lots.all() if (rounds := _past_rounds(lot))]
    context = {"auction": auction, "lots": lots, "addresses": _shared_addresses(auction)}
    return render(request, "cur/monitor.html", context)


def _past_rounds(lot: Lot) -> list[signs.PastRound]:
    stored = defaultdict(list)
    for offer in Offer.objects.filter(lot_round__lot=lot).select_related("member").order_by("rank"):
        stored[offer.lot_round_id].append(offer)
    rounds = []
    for lot_round in lot.rounds.filter(demand__isnull=False).defer("levels"):
        offers = {offer.member.code: Bid.from_json(vars(offer)) for offer in stored[lot_round.pk]}
        by_default = frozenset(offer.member.code for offer in stored[lot_round.pk] if offer.by_default)
        rounds.append(
            signs.PastRound(lot_round.number, lot_round.opening_price, lot_round.demand or 0, offers, by_default)
        )
    return rounds


def _lot_signs(lot: Lot, rounds: list[signs.PastRound]) -> LotSigns:
    sellers = accepted_declarations(lot.auction).filter(lot=lot, side=Side.SELL, quantity__gt=0)
    paths = [
        SellerPath(member, declared, [_step(past, member) for past in rounds])
        for member, declared in sellers.order_by("-quantity", "member__code").values_list("member__code", "quantity")
    ]
    return LotSigns(lot.contract, [_round_signs(past) for past in rounds], paths, signs.sellers_in_step(rounds))


def _step(past: signs.PastRound, member: str) -> Step:
    if member not in past.offers:
        return Step(None)
    return Step(past.offers[member].closing_quantity, member in past.by_default)


def _round_signs(past: signs.PastRound) -> RoundSigns:
    shared = list(signs.shared_exit_prices(past).items())
    return RoundSigns(past, signs.concentration(past), signs.pivotal_sellers(past), sorted(past.by_default), shared)


def _shared_addresses(auction: CurAuction) -> list[tuple[str, list[str]]]:
    """From the announcement to the end."""
    if auction.announced_at is None:
        return []
    sellers = accepted_declarations(auction).filter(side=Side.SELL).values("member")
    admitted = auction.participants.filter(state=Decision.ACCEPTED, member__in=sellers).values("member")
    period = (auction.announced_at, auction.ended_at or timezone.now())
    sign_ins = SignIn.objects.filter(user__member__in=admitted, at__range=period, address__isnull=False)
    members = defaultdict(set)
    for address, member in sign_ins.values_list("address", "user__member__code"):
        members[str(address)].add(member)
    return [(address, sorted(codes)) for address, codes in sorted(members.items()) if len(codes) > 1]
