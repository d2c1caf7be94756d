"""The confirmations that a supervised auction waits for (§27c, §58e, §82)."""

from ...auctions.changes import changing
from ...auctions.lifecycle import put_on_hold
from ...market.models import User
from ...rules.cur.procedure.supervision import Confirmed, ResultRefused, ResultValidated
from ..models import CurAuction


def confirm(auction: CurAuction, actor: User, round_number: int, phase: str) -> None:
    with changing(auction, actor) as change:
        change.enact(Confirmed(round_number, phase))
        change.auction.confirmed = True
        change.wake()


def validate_result(auction: CurAuction, regulator: User) -> None:
    with changing(auction, regulator) as change:
        change.enact(ResultValidated(change.auction.round_number))
        change.auction.validated = True
        change.wake()


def refuse_result(auction: CurAuction, regulator: User, reason: str) -> None:
    """The auction is suspended until the operator resumes it, which submits the result again, or cancels."""
    with changing(auction, regulator) as change:
        change.enact(ResultRefused(change.auction.round_number, reason))
        put_on_hold(change, "result_refused", reason)
