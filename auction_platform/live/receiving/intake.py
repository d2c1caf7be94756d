"""What taking a bid or an order needs in any kind of auction: one answer for a key, a limit, and a receipt."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from enum import Enum
from functools import cache, partial
from typing import Any, Generic, TypeVar

from django.db.models import Count, QuerySet

from ...auctions.changes import AnyAuction, Change
from ...auctions.models import Received
from ...journal.encoding import time_text
from ...journal.keys import signing_key
from ...journal.signatures import signed
from ...market.models import Member
from ...rules.limits import MAX_BIDS_PER_ROUND
from ...rules.reasons import Reason
from ..clock.closing import has_drained

Row = TypeVar("Row", bound=Received)
Content = TypeVar("Content")


@dataclass(frozen=True)
class Incoming(Generic[AnyAuction, Content]):
    auction: AnyAuction
    member: Member
    placed_by: str
    arrived_at: datetime
    content: Content
    key_digest: str | None = None
    body_digest: str = ""


class NotTaken(Enum):
    KEY_REUSED = "key_reused"
    TOO_MANY = "too_many_bids"
    # It came late with a key, and may be the retry of one that came in time and still waits in some queue.
    NOT_YET = "not_yet"


def repeated(earlier: Row, body_digest: str) -> Row | NotTaken:
    return earlier if earlier.body_digest == body_digest else NotTaken.KEY_REUSED


def take(
    change: Change[AnyAuction],
    requests: Sequence[Incoming[AnyAuction, Content]],
    stored: QuerySet[Row],
    this_round: QuerySet[Row],
    judged: Callable[[Incoming[AnyAuction, Content]], Row],
    missed_end: Callable[[datetime], datetime | None],
) -> list[Row | NotTaken]:
    """Answer each request, and store the new ones. stored is all that the auction has received."""
    members = {request.member.pk for request in requests}
    keys = {request.key_digest for request in requests if request.key_digest}
    keyed = {(row.member_id, row.key_digest): row for row in stored.filter(member__in=members, key_digest__in=keys)}
    sent = dict(this_round.filter(member__in=members).values_list("member").annotate(Count("pk")))
    is_drained = cache(partial(has_drained, now=change.now))
    answers: list[Row | NotTaken] = []
    new = []
    for request in requests:
        member_id = request.member.pk
        if earlier := keyed.get((member_id, request.key_digest)):
            answers.append(repeated(earlier, request.body_digest))
        elif sent.get(member_id, 0) >= MAX_BIDS_PER_ROUND:
            answers.append(NotTaken.TOO_MANY)
        elif request.key_digest and (end := missed_end(request.arrived_at)) and not is_drained(end):
            answers.append(NotTaken.NOT_YET)
        else:
            row = judged(request)
            sent[member_id] = sent.get(member_id, 0) + 1
            if request.key_digest:
                keyed[member_id, request.key_digest] = row
            new.append(row)
            answers.append(row)
    stored.bulk_create(new)
    return answers


def sign_off(
    row: Received, request: Incoming, reasons: Sequence[Reason], warnings: Sequence[Reason], said: Mapping[str, Any]
) -> None:
    """Fill in a new row's outcome and its receipt. said is what the member sent, as the receipt repeats it."""
    auction = request.auction
    row.practice, row.member, row.placed_by = auction.practice, request.member, request.placed_by
    row.arrived_at, row.key_digest, row.body_digest = request.arrived_at, request.key_digest, request.body_digest
    row.accepted, row.remarks = not reasons, [asdict(remark) for remark in reasons or warnings]
    receipt = {
        "id": str(row.public_id),
        "auction": str(auction.pk),
        "practice": auction.practice,
        "member": request.member.code,
        **said,
        "arrived_at": time_text(row.arrived_at),
        "status": "accepted" if row.accepted else "rejected",
        "reasons": [{"code": reason.code, "rule": reason.rule} for reason in reasons],
    }
    row.receipt = signed(signing_key(), "receipt", receipt)
