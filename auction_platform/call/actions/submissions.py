"""What block requests and bilateral deals share: they are entered once, and decided once."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from ...auctions.refusals import Invalid, Refused
from ...market.models import User
from ..models import BilateralDeal, BlockRequest, Submission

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
