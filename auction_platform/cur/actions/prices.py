"""Closing prices, which the operator enters on the regulator's word (§34b)."""

from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.messaging import notify
from ...auctions.models import LIVE, Status
from ...auctions.refusals import Refused, refuse_if_any, require_status
from ...market.models import User
from ...market.wording import number
from ...rules.cur.phases import Phase
from ...rules.cur.terms import Model, closing_price_faults, is_unusual_step
from ...rules.prices import price_text
from ..models import CurAuction, Lot, LotStatus
from .timetable import begin_phase


class UnusualPrice(Refused):
    """Refused until the operator says that it is meant."""


def round_to_price(auction: CurAuction) -> int:
    """The next round that has not opened."""
    return auction.round_number + (0 if auction.round and auction.phase_ends_at is None else 1)


def enter_closing_price(
    auction: CurAuction, actor: User, lot: Lot, round_number: int, price: Decimal, seen: Decimal | None, meant: bool
) -> None:
    """seen is the planned price that the operator means to replace, if there is one."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED, *LIVE)
        if round_number != round_to_price(change.auction):
            raise Refused("round_has_opened", _("Round %(round)s is not the next to open.") % {"round": round_number})
        _set(change, lot, round_number, price, seen, meant)
        change.record("closing_price_entered", contract=lot.contract, round=round_number, price=price_text(price))
        if change.auction.status == Status.RUNNING:
            change.wake()


def correct_closing_price(
    auction: CurAuction, actor: User, lot: Lot, price: Decimal, seen: Decimal | None, meant: bool, reason: str
) -> None:
    """Ours: possible until submission opens, and the round's first phase starts again."""
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, *LIVE)
        if auction.phase != Phase.INITIAL_INFORMATION or auction.phase_ends_at is None:
            raise Refused("too_late", _("A closing price can be corrected only in its round's initial information."))
        _set(change, lot, auction.round_number, price, seen, meant)
        lot.rounds.filter(number=auction.round_number).update(closing_price=price)
        corrected = {"contract": lot.contract, "price": price_text(price)}
        change.record("closing_price_corrected", round=auction.round, reason=reason, **corrected)
        notify(
            change,
            gettext_noop("The closing price of %(contract)s is corrected to %(price)s."),
            reason,
            None,
            **corrected,
        )
        begin_phase(change, Phase.INITIAL_INFORMATION)
        if auction.status == Status.SUSPENDED:
            auction.suspended_at, auction.due_at = change.now, None  # resuming gives the whole phase


def _set(
    change: Change[CurAuction], lot: Lot, round_number: int, price: Decimal, seen: Decimal | None, meant: bool
) -> None:
    lot.refresh_from_db()
    if change.auction.rules_model is Model.SINGLE_ROUND:
        raise Refused("single_round", _("A single round has no closing price but 0.00."))
    if lot.status != LotStatus.OPEN:
        raise Refused("lot_not_open", _("%(contract)s is no longer open.") % {"contract": lot.contract})
    planned = lot.planned_closing_price(Model.CLOCK, round_number)
    if planned is not None and (planned == price or planned != seen):
        raise Refused(
            "outdated", _("The closing price is already %(price)s. Nothing was changed.") % {"price": number(planned)}
        )
    earlier = lot.prices_before(round_number)
    refuse_if_any("closing_price_not_lower", closing_price_faults(earlier[-1], price))
    if not meant and is_unusual_step(earlier, price):
        message = _("From %(opening)s to %(price)s is an unusual step. Check the price, and confirm that you mean it.")
        raise UnusualPrice("unusual_price", message % {"opening": number(earlier[-1]), "price": number(price)})
    # Later prices of the plan stay only while they are still below this one.
    later = [planned for planned in lot.closing_prices[round_number:] if Decimal(planned) < price]
    lot.closing_prices = [*lot.closing_prices[: round_number - 1], price_text(price), *later]
    lot.save(update_fields=["closing_prices"])
