"""Complaints about a rejected bid (§49, §71)."""

from datetime import datetime

from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.grave import may_be_grave
from ...auctions.messaging import notify
from ...journal.encoding import time_text
from ...market.models import User
from ...rules.cur.procedure.complaints import (
    Complained,
    ComplaintDismissed,
    ComplaintEntered,
    ComplaintUpheld,
    is_hearing,
)
from ..models import Bid, Complaint, CurAuction
from .applications import require_good_standing
from .lost_time import give_back_lost_time

ENTERED: dict[str, str] = {
    Complaint.Channel.EMAIL: gettext_noop(
        "The operator has entered your complaint about %(contract)s, from your e-mail of %(time)s."
    ),
    Complaint.Channel.TELEPHONE: gettext_noop(
        "The operator has entered your complaint about %(contract)s, from your call of %(time)s."
    ),
}


def takes_complaints(auction: CurAuction) -> bool:
    return is_hearing(auction.supervised, auction.status, auction.phase)


def complain(auction: CurAuction, user: User, bid: Bid, text: str = "", replaces_later: bool = False) -> None:
    with changing(auction, user) as change:
        change.only_members = {bid.member_id}
        give_back_lost_time(change)
        change.enact(Complained(str(bid.public_id), bid.member.code, text, replaces_later))
        Complaint.objects.create(bid=bid, text=text, replaces_later=replaces_later, filed_at=change.now)


def enter_complaint(
    auction: CurAuction,
    actor: User,
    bid: Bid,
    channel: str,
    received_at: datetime,
    text: str,
    replaces_later: bool = False,
) -> None:
    """One that came by e-mail or recorded telephone (§49c)."""
    with changing(auction, actor) as change:
        give_back_lost_time(change)
        change.enact(ComplaintEntered(str(bid.public_id), bid.member.code, text, replaces_later, channel, received_at))
        Complaint.objects.create(
            bid=bid,
            text=text,
            replaces_later=replaces_later,
            filed_at=change.now,
            channel=channel,
            received_at=received_at,
        )
        notify(change, ENTERED[channel], text, bid.member_id, contract=bid.contract, time=time_text(received_at))


@may_be_grave
def uphold(auction: CurAuction, actor: User, complaint: Complaint, reason: str) -> None:
    """Enter that same bid, with its arrival time."""
    with changing(auction, actor) as change:
        bid = complaint.bid
        change.enact(ComplaintUpheld(str(bid.public_id), bid.member.code, reason))
        require_good_standing(change.auction, bid.member)
        _decide(change, complaint, Complaint.State.UPHELD, reason)
        headline = gettext_noop("Your complaint about %(contract)s is upheld, and the bid is entered.")
        notify(change, headline, reason, bid.member_id, contract=bid.contract)


def dismiss(auction: CurAuction, actor: User, complaint: Complaint, reason: str) -> None:
    with changing(auction, actor) as change:
        bid = complaint.bid
        change.enact(ComplaintDismissed(str(bid.public_id), bid.member.code, reason))
        _decide(change, complaint, Complaint.State.DISMISSED, reason)
        headline = gettext_noop("Your complaint about %(contract)s is dismissed.")
        notify(change, headline, reason, bid.member_id, contract=bid.contract)


def _decide(change: Change[CurAuction], complaint: Complaint, state: Complaint.State, reason: str) -> None:
    complaint.state, complaint.decided_at, complaint.decision = state, change.now, reason
    complaint.save(update_fields=["state", "decided_at", "decision"])
    change.wake()
