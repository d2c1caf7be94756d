"""Freezing a draft's terms, and waiving deadlines on record."""

from typing import Any

from ...auctions.changes import Change
from ...auctions.refusals import refuse_if_any
from ...market.models import Member, TradingAccount
from ...rules.cur.deadlines import Deadline
from ...rules.cur.procedure.waivers import DeadlineWaived
from ...rules.reasons import Reason
from ..models import CurAuction
from ..readiness import announcing_blockers, deadlines_missed_by_draft
from .drafts import draft_terms


def announce(change: Change[CurAuction], waiver: str) -> dict[str, Any]:
    auction = change.auction
    late = deadlines_missed_by_draft(auction, change.now)
    blockers = [blocker.reason for blocker in announcing_blockers(auction, change.now)]
    refuse_if_any("not_ready", [*blockers, *(reason for _, reason in late if not waiver)])
    for deadline, reason in late:
        waive(change, deadline, reason, waiver)
    # A member may have been given its default account since the draft was saved.
    for participant in auction.participants.filter(account__isnull=True):
        participant.account = TradingAccount.objects.filter(member=participant.member_id, is_default=True).first()
        participant.save(update_fields=["account"])
    if auction.starts_at is None:
        auction.waiting_for = "start"
    return draft_terms(auction)


def waive(
    change: Change[CurAuction], deadline: Deadline, missed: Reason | None, waiver: str, member: Member | None = None
) -> None:
    """Ours: a missed deadline refuses the action, unless the operator gives a reason to waive it."""
    if missed is None:
        return
    if not waiver:
        refuse_if_any("deadline_missed", [missed])
    fell_at = str(missed.params["deadline"])
    change.enact(DeadlineWaived(deadline.value, deadline.rule, fell_at, member.code if member else None, waiver))
