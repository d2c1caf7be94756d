"""The confirmations that a supervised auction waits for (§27c, §58e, §82)."""

from django.utils.translation import gettext as _

from ...auctions.changes import Change, changing
from ...auctions.lifecycle import put_on_hold
from ...auctions.models import Status
from ...auctions.refusals import Refused, require_status
from ...market.models import User
from ..models import CurAuction
from .timetable import awaited


def confirm(auction: CurAuction, actor: User, round_number: int, phase: str) -> None:
    """The phase still runs its whole length, since members may complain until it ends."""
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, Status.RUNNING)
        if (auction.round, auction.phase) != (round_number, phase):
            raise Refused("outdated", _("That phase has ended. Nothing was changed."))
        _require_awaited(change, "confirmation")
        auction.confirmed = True
        change.record("confirmed", round=auction.round, phase=auction.phase)
        change.wake()


def validate_result(auction: CurAuction, regulator: User) -> None:
    with changing(auction, regulator) as change:
        _require_awaited(change, "regulator")
        change.auction.validated = True
        change.record("result_validated", round=change.auction.round)
        change.wake()


def refuse_result(auction: CurAuction, regulator: User, reason: str) -> None:
    """The auction is suspended until the operator resumes it, which submits the result again, or cancels."""
    with changing(auction, regulator) as change:
        _require_awaited(change, "regulator")
        change.record("result_refused", round=change.auction.round, reason=reason)
        put_on_hold(change, "result_refused", reason)


def _require_awaited(change: Change[CurAuction], what: str) -> None:
    require_status(change.auction, Status.RUNNING)
    if (first := awaited(change.auction)) != what:
        messages = {
            "complaints": _("An open complaint must be decided first."),
            "regulator": _("The regulator must validate the result first (§58e)."),
        }
        raise Refused("not_awaited", messages.get(first) or _("This is already done, or is not needed now."))
