"""What taking a bid or an order needs in any kind of auction: one answer for a key, a limit, and a receipt."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from enum import Enum
from functools import cache, partial
from typing import Any, Generic, TypeVar

from django.db.models import Count, Q, QuerySet

from ...auctions.changes import AnyAuction, Change
from ...auctions.models import Auction, Received
from ...auctions.windows import is_in_time
from ...journal.announcement import announced_terms
from ...journal.bulk import insert_rows
from ...journal.encoding import sha256, time_text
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
    request_key_digest: str | None = None  # the key that the bids of one request have in common


class NotTaken(Enum):
    KEY_REUSED = "key_reused"
    TOO_MANY = "too_many_bids"
    TOO_MANY_OUTSIDE = "too_many_outside_submission"
    # It came late with a key, and may be the retry of one that came in time and still waits in some queue.
    NOT_YET = "not_yet"
    UNAVAILABLE = "unavailable"  # the database did not answer
    WRONG_CLOCK = "wrong_clock"  # this process's clock disagrees with the database's
    FAILED = "failed"  # a fault of ours


def part_key(key_digest: str | None, number: int) -> str | None:
    """Each bid of a request is stored under a key of its own. The first has the request's."""
    if key_digest is None or number == 0:
        return key_digest
    return sha256(f"{key_digest} {number}")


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
    sent = _count_sent(change.auction, this_round, members)
    is_drained = cache(partial(has_drained, now=change.now))
    answers: list[Row | NotTaken] = []
    new = []
    for request in requests:
        member_id = request.member.pk
        in_time = is_in_time(change.auction, request.arrived_at)
        first_part = keyed.get((member_id, request.request_key_digest))
        if earlier := keyed.get((member_id, request.key_digest)):
            answers.append(repeated(earlier, request.body_digest))
        elif first_part and first_part.body_digest != request.body_digest:
            answers.append(NotTaken.KEY_REUSED)
        elif request.key_digest and (end := missed_end(request.arrived_at)) and not is_drained(end):
            answers.append(NotTaken.NOT_YET)
        elif sent[member_id, in_time] < MAX_BIDS_PER_ROUND:
            row = judged(request)
            sent[member_id, in_time] += 1
            if request.key_digest:
                keyed[member_id, request.key_digest] = row
            new.append(row)
            answers.append(row)
        elif in_time:
            answers.append(NotTaken.TOO_MANY)
        else:
            answers.append(NotTaken.TOO_MANY_OUTSIDE)
    insert_rows(stored.model, new)
    return answers


def _count_sent(auction: Auction, this_round: QuerySet[Row], members: Collection[int]) -> Counter[tuple[int, bool]]:
    """By member, and by whether it came in time: what comes outside submission never uses up the round's limit."""
    in_a_period = Q(pk__isnull=True)  # none, until a period opens
    for start, end in auction.periods:
        in_a_period |= Q(arrived_at__gte=start, arrived_at__lt=end)
    by_member = this_round.filter(member__in=members).values_list("member")
    sent: Counter[tuple[int, bool]] = Counter()
    for member_id, total, timely in by_member.annotate(total=Count("pk"), timely=Count("pk", filter=in_a_period)):
        sent[member_id, True] = timely
        sent[member_id, False] = total - timely
    return sent


def sign_off(
    row: Received, request: Incoming, reasons: Sequence[Reason], warnings: Sequence[Reason], said: Mapping[str, Any]
) -> None:
    """Fill in a new row's outcome and its receipt. said is what the receipt says of the bid or the order."""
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
    if terms := announced_terms(auction.pk):
        receipt["terms"] = terms
    row.receipt = signed(signing_key(), "receipt", receipt)
