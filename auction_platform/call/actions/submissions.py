"""What block requests and bilateral deals share: they are entered once, and their decision stands with its auction."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import Change
from ...auctions.messaging import notify
from ...auctions.refusals import Invalid, Refused
from ...market.models import User
from ..models import BilateralDeal, BlockRequest, CallAuction, Submission

Submitted = TypeVar("Submitted", BlockRequest, BilateralDeal)


def time_of_receipt(stated: datetime | None) -> datetime:
    now = timezone.now()
    if stated and stated > now:
        raise Invalid([("received_at", _("This time has not come yet."))])
    return stated or now


@contextmanager
def deciding(submission: Submitted, actor: User, state: Submission.State, reason: str = "") -> Iterator[Submitted]:
    with transaction.atomic():
        locked = type(submission).objects.select_for_update().get(pk=submission.pk)
        if locked.state != Submission.State.PENDING:
            raise Refused("already_decided", _("This has already been decided."))
        locked.state, locked.reason = state, reason
        locked.decided_at, locked.decided_by = timezone.now(), actor.username
        yield locked
        locked.save()


def return_to_operator(change: Change[CallAuction]) -> None:
    """The request or the deal of an auction that is being cancelled has come to nothing, and is decided again."""
    auction = change.auction
    undecided = {
        "state": Submission.State.PENDING,
        "decided_at": None,
        "decided_by": "",
        "reason": "",
        "auction": None,
        "cancelled_auction": auction,
    }
    requests, deals = BlockRequest.objects.filter(auction=auction), BilateralDeal.objects.filter(auction=auction)
    for request in requests:
        text = gettext_noop("Your request for this auction waits for the operator's decision again.")
        notify(change, text, member_id=request.member_id)
    for deal in deals:
        for account in (deal.buyer, deal.seller):
            text = gettext_noop("Your bilateral deal waits for the operator's decision again.")
            notify(change, text, member_id=account.member_id)
    requests.update(**undecided, checks=None)
    deals.update(**undecided)
