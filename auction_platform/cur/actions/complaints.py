"""Complaints about a rejected bid (§49, §71)."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.messaging import notify
from ...auctions.models import LIVE
from ...auctions.refusals import Refused, refuse_if_any, require_status
from ...market.models import User
from ...rules.cur import bids as rules
from ...rules.cur.phases import BEFORE_PROCESSING
from ..models import Bid, Complaint, CurAuction
from .bidding import Judge


def takes_complaints(auction: CurAuction) -> bool:
    """In an unsupervised auction nobody would hear one."""
    return auction.supervised and auction.status in LIVE and auction.phase in BEFORE_PROCESSING


def complain(auction: CurAuction, user: User, bid: Bid, text: str = "", replaces_later: bool = False) -> None:
    with changing(auction, user) as change:
        if bid.accepted:
            raise Refused("not_rejected", _("This bid was not rejected."))
        if not takes_complaints(change.auction) or bid.during_round != change.auction.round:
            raise Refused(
                "too_late", _("Complaints are heard in a supervised round, until post-validation ends (§49b).")
            )
        own = Complaint.objects.filter(bid__auction=auction, bid__member=bid.member_id)
        if own.filter(bid=bid).exists():
            raise Refused("already_complained", _("You have already complained about this bid."))
        if own.filter(bid__contract=bid.contract, state=Complaint.State.OPEN).exists():
            raise Refused("complaint_open", _("Your earlier complaint about this lot is still open."))
        Complaint.objects.create(bid=bid, text=text, replaces_later=replaces_later, filed_at=change.now)
        change.record(
            "complained", bid=str(bid.public_id), member=bid.member.code, text=text, replaces_later=replaces_later
        )
        change.only_members = {bid.member_id}


def uphold(auction: CurAuction, actor: User, complaint: Complaint, reason: str) -> None:
    """Enter that same bid, with its arrival time. It must have come in time, and pass the checks now."""
    with changing(auction, actor) as change:
        _decide(change, complaint, Complaint.State.UPHELD, reason)
        bid = complaint.bid
        judge = Judge(change.auction, [bid.member_id])
        faults = [] if bid.in_time else [rules.untimely(change.auction.rules_model)]
        faults += judge.content_faults(bid.member, bid.contract, bid.round, rules.Bid.from_json(bid.content))
        refuse_if_any("bid_still_invalid", faults)
        headline = gettext_noop("Your complaint about %(contract)s is upheld, and the bid is entered.")
        notify(change, headline, reason, bid.member_id, contract=bid.contract)


def dismiss(auction: CurAuction, actor: User, complaint: Complaint, reason: str) -> None:
    with changing(auction, actor) as change:
        _decide(change, complaint, Complaint.State.DISMISSED, reason)
        headline = gettext_noop("Your complaint about %(contract)s is dismissed.")
        notify(change, headline, reason, complaint.bid.member_id, contract=complaint.bid.contract)


def _decide(change: Change[CurAuction], complaint: Complaint, state: Complaint.State, reason: str) -> None:
    require_status(change.auction, *LIVE)
    complaint.refresh_from_db()
    if complaint.state != Complaint.State.OPEN:
        raise Refused(
            "already_decided", _("This is already decided: %(state)s.") % {"state": complaint.get_state_display()}
        )
    complaint.state, complaint.decided_at, complaint.decision = state, change.now, reason
    complaint.save(update_fields=["state", "decided_at", "decision"])
    bid = complaint.bid
    change.record(f"complaint_{state.value}", bid=str(bid.public_id), member=bid.member.code, reason=reason)
    change.wake()
