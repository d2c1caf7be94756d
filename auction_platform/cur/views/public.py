"""The call notice (§8), and price and quantity once the auction has ended (§83)."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

from django.utils.translation import gettext as _

from ...auctions.views import public_fields
from ...journal.encoding import optional_time_text
from ...rules.contracts import parse_contract
from ...rules.cur.bands import Band
from ...rules.cur.phases import Phase
from ...rules.prices import optional_price_text, price_text
from ..models import CurAuction, Lot, LotRound, LotStatus
from .shapes import BandView, CurPublicView, LotNotice, Notice, RoundPrices


@dataclass(frozen=True)
class Board:
    """An auction with its lots and rounds. The auction's row is read first, and decides what is disclosed."""

    auction: CurAuction
    lots: list[Lot]
    rounds: dict[int, list[LotRound]]

    @classmethod
    def of(cls, auction: CurAuction, *, with_curves: bool) -> Self:
        opened = LotRound.objects.filter(lot__auction=auction, number__lte=auction.round_number)
        rounds = defaultdict(list)
        for one in opened if with_curves else opened.defer("levels"):
            rounds[one.lot_id].append(one)
        return cls(auction, list(auction.lots.all()), rounds)

    def current_round(self, lot: Lot) -> LotRound | None:
        """This round, or the last one of a lot that has ended. None while the round waits for its prices."""
        rounds = self.rounds[lot.pk]
        return (
            rounds[-1] if rounds and (lot.status != LotStatus.OPEN or rounds[-1].number == self.auction.round) else None
        )


def notice_fields(auction: CurAuction) -> Notice:
    return {
        **public_fields(auction),
        "model": auction.model,
        "phase_seconds": {phase.value: auction.phase_seconds[phase] for phase in Phase},
        "band_bounds": auction.band_bounds,
        "admits_suppliers": auction.admits_suppliers,
        "allows_plans": auction.allows_plans,
        "blind_validation": auction.blind_validation,
        "second_operator": auction.second_operator,
        "regulator_validates": auction.regulator_validates,
        "backup_bids": auction.backup_bids,
        "publish_at": optional_time_text(auction.publish_at),
        "notice_number": auction.notice_number,
        "on_hold": auction.is_on_hold,
        "has_group_limits": bool(auction.group_limits),
        "conditions": auction.conditions,
    }


def lot_notice(auction: CurAuction, lot: Lot) -> LotNotice:
    contract = parse_contract(lot.contract)
    published = lot.final and auction.is_published
    return {
        "contract": lot.contract,
        "status": lot.status if published or lot.status == LotStatus.CANCELLED else LotStatus.OPEN.value,
        "load": "peak" if contract.is_peak else "base",
        "maturity": contract.maturity.value,
        "hours": contract.hours,
        "first_delivery_day": contract.delivery_days[0].isoformat(),
        "last_delivery_day": contract.delivery_days[-1].isoformat(),
        "reserve_price": price_text(lot.reserve_price),
        "notice_quantity": lot.notice_quantity,
        "step_quantity": lot.step_quantity,
        "seller_limit": lot.seller_limit,
        "buyer_limit": lot.buyer_limit,
        "price": optional_price_text(lot.price) if published else None,
        "quantity": lot.quantity if published else None,
    }


def round_prices(board: Board, lot: Lot) -> RoundPrices:
    if current := board.current_round(lot):
        return {"opening_price": price_text(current.opening_price), "closing_price": price_text(current.closing_price)}
    rounds = board.rounds[lot.pk]
    return {
        "opening_price": price_text(rounds[-1].closing_price if rounds else lot.reserve_price),
        "closing_price": None,
    }


def band_view(band: Band) -> BandView:
    if band.above is None:
        label = _("no excess")
    elif band.up_to is None:
        label = _("over %(percent)s %%") % {"percent": band.above}
    else:
        label = band.label
    return {"above": band.above, "up_to": band.up_to, "label": label}


def public_view(board: Board) -> CurPublicView:
    return {**notice_fields(board.auction), "lots": [lot_notice(board.auction, lot) for lot in board.lots]}
