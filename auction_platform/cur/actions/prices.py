"""Closing prices, which the operator enters on the regulator's word (§34b)."""

from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import changing, lock
from ...auctions.messaging import notify
from ...auctions.models import Status
from ...auctions.refusals import Refused
from ...market.models import User
from ...market.wording import number
from ...rules.cur.phases import Phase
from ...rules.cur.procedure.prices import (
    ClosingPriceAdvised,
    ClosingPriceCorrected,
    ClosingPriceEntered,
    next_round_to_open,
    plan_with,
)
from ...rules.cur.terms import Model, is_unusual_step
from ...rules.prices import price_text
from ..models import CurAuction, Lot, LotStatus
from .timetable import begin_phase


class UnusualPrice(Refused):
    """Refused until the operator says that it is meant."""


def round_to_price(auction: CurAuction) -> int:
    """The next round that has not opened."""
    return next_round_to_open(auction.round_number, has_opened=auction.phase_ends_at is not None)


def enter_closing_price(
    auction: CurAuction, actor: User, lot: Lot, round_number: int, price: Decimal, seen: Decimal | None, meant: bool
) -> None:
    """seen is the planned price that the operator means to replace, if there is one."""
    with changing(auction, actor) as change:
        change.enact(ClosingPriceEntered(lot.contract, round_number, price))
        _set(lot, round_number, price, seen, meant)
        if change.auction.status == Status.RUNNING:
            change.wake()


def correct_closing_price(
    auction: CurAuction, actor: User, lot: Lot, price: Decimal, seen: Decimal | None, meant: bool, reason: str
) -> None:
    """Ours: possible until submission opens, and the round's first phase starts again."""
    with changing(auction, actor) as change:
        auction = change.auction
        change.enact(ClosingPriceCorrected(lot.contract, auction.round_number, price, reason))
        _set(lot, auction.round_number, price, seen, meant)
        lot.rounds.filter(number=auction.round_number).update(closing_price=price)
        corrected = {"contract": lot.contract, "price": price_text(price)}
        notify(
            change,
            gettext_noop("The closing price of %(contract)s is corrected to %(price)s."),
            reason,
            None,
            **corrected,
        )
        auction.phase_ends_at = None
        begin_phase(change, Phase.INITIAL_INFORMATION)
        if auction.status == Status.SUSPENDED:
            auction.suspended_at = change.now  # resuming gives the whole phase
            change.wake()


def _set(lot: Lot, round_number: int, price: Decimal, seen: Decimal | None, meant: bool) -> None:
    """The two checks here catch a slip of the hand, and are no rules."""
    lot.refresh_from_db()
    planned = lot.planned_closing_price(Model.CLOCK, round_number)
    if planned is not None and (planned == price or planned != seen):
        raise Refused(
            "outdated", _("The closing price is already %(price)s. Nothing was changed.") % {"price": number(planned)}
        )
    _query_if_unusual(lot, round_number, price, meant)
    plan = plan_with([Decimal(planned) for planned in lot.closing_prices], round_number, price)
    lot.closing_prices = [price_text(planned) for planned in plan]
    lot.save(update_fields=["closing_prices"])


def advise_closing_price(
    auction: CurAuction, regulator: User, lot: Lot, round_number: int, price: Decimal, meant: bool = True
) -> None:
    """A later word replaces an earlier one, until the round opens."""
    with changing(auction, regulator) as change:
        change.enact(ClosingPriceAdvised(lot.contract, round_number, price))
        lot.refresh_from_db()
        _query_if_unusual(lot, round_number, price, meant)
        lot.advised_prices[str(round_number)] = price_text(price)
        lot.save(update_fields=["advised_prices"])


def advised_prices(auction: CurAuction, round_number: int) -> dict[Lot, Decimal]:
    """Those that the operator has still to enter."""
    found = {}
    for lot in auction.lots.filter(status=LotStatus.OPEN):
        advised = lot.advised_price(round_number)
        if advised is not None and advised != lot.planned_closing_price(Model.CLOCK, round_number):
            found[lot] = advised
    return found


def enter_advised_prices(auction: CurAuction, actor: User, round_number: int, seen: list[str]) -> None:
    """seen are the prices that the operator was shown, in the order of the lots."""
    with transaction.atomic():
        advised = advised_prices(lock(auction), round_number)
        if not advised or [price_text(price) for price in advised.values()] != seen:
            raise Refused("outdated", _("The regulator's prices have changed or been entered. Nothing was changed."))
        for lot, price in advised.items():
            planned = lot.planned_closing_price(Model.CLOCK, round_number)
            enter_closing_price(auction, actor, lot, round_number, price, planned, meant=True)


def _query_if_unusual(lot: Lot, round_number: int, price: Decimal, meant: bool) -> None:
    earlier = lot.prices_before(round_number)
    if not meant and is_unusual_step(earlier, price):
        message = _("From %(opening)s to %(price)s is an unusual step. Check the price, and confirm that you mean it.")
        raise UnusualPrice("unusual_price", message % {"opening": number(earlier[-1]), "price": number(price)})
