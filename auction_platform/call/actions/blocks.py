"""A block auction, from a member's request to its announcement (§9-25)."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from ...auctions import lifecycle
from ...auctions.changes import changing
from ...auctions.refusals import Invalid, Refused, refuse_if_any
from ...live.receiving.intake import NotTaken
from ...market.models import Member, User, trading_calendar
from ...market.prices import market_at
from ...rules.call import blocks
from ...rules.call.ending import LAST_STRETCH
from ...rules.call.procedure.announcing import BlockApproved, CheckWaived
from ...rules.call.timing import Occasion, Timing
from ...rules.call.validation import NOT_IN_GOOD_STANDING
from ...rules.prices import price_text
from ...rules.reasons import Reason
from ..models import BlockRequest, CallAuction, Submission
from .drafts import create_draft, product_faults
from .ordering import enter_fixed_order
from .submissions import deciding, time_of_receipt

ASKED = ("contracts", "side", "quantity", "price", "wanted_start")
MAX_PENDING = 20  # for each member
USUAL_CALL = blocks.LEAST_CALL + LAST_STRETCH  # ours: even the earliest end then leaves five minutes
TIME_TO_DECIDE = timedelta(minutes=2)


@transaction.atomic
def request_block(member: Member, actor: User, asked: Mapping[str, Any], key: UUID | None = None) -> BlockRequest:
    """A request that fails a check is still taken: the operator may waive it, or fix another start."""
    member = Member.objects.select_for_update().get(pk=member.pk)
    own = BlockRequest.objects.filter(member=member)
    if key and (earlier := own.filter(pk=key).first()):
        if any(getattr(earlier, field) != asked[field] for field in ASKED):
            raise Refused(NotTaken.KEY_REUSED.value, _("This request was already sent with other terms, which stand."))
        return earlier
    if faults := list(product_faults(asked["contracts"])):
        raise Invalid(faults)
    refuse_if_any("not_in_good_standing", [] if member.in_good_standing else [NOT_IN_GOOD_STANDING])
    if own.filter(state=Submission.State.PENDING).count() >= MAX_PENDING:
        raise Refused("too_many_requests", _("A member may have %(most)s requests waiting.") % {"most": MAX_PENDING})
    return BlockRequest.objects.create(
        id=key or uuid4(),
        member=member,
        entered_by=actor.username,
        received_at=time_of_receipt(asked.get("received_at")),
        **{field: asked[field] for field in ASKED},
    )


def checks_on(
    request: BlockRequest, start: datetime, length: timedelta, now: datetime, operator_value: Decimal | None = None
) -> list[blocks.Check]:
    market = market_at(request.contracts[0], request.received_at)
    return [
        *blocks.order_checks(request.block, market, operator_value),
        *blocks.time_checks(request.block, start, length, now, trading_calendar()),
    ]


def standing_checks(request: BlockRequest) -> list[blocks.Check]:
    """As they were when it was decided, or as they would be if it were approved now."""
    if request.checks is None:
        return checks_on(request, request.wanted_start, blocks.LEAST_CALL, timezone.now())
    return [blocks.Check(Reason(**one["requirement"]), one["passed"], one["waivable"]) for one in request.checks]


def _timing_from(request: BlockRequest, wanted: datetime, announced_at: datetime) -> tuple[Timing, datetime]:
    calendar = trading_calendar()
    is_late = blocks.held_until(request.block, calendar) is not None
    timing = Timing(Occasion.BLOCK, request.block.contracts, calendar, only_in_pre_close=is_late)
    earliest = blocks.not_before(request.block, announced_at, calendar)
    whole_minute = (earliest + timedelta(minutes=1) - timedelta.resolution).replace(second=0, microsecond=0)
    return timing, max(wanted, whole_minute)


def advice(request: BlockRequest, wanted: datetime, length: timedelta) -> Reason:
    """When it could run, if it were approved now."""
    timing, not_before = _timing_from(request, wanted, timezone.now())
    return timing.advice(not_before, length)


def proposed_start(request: BlockRequest) -> datetime:
    timing, not_before = _timing_from(request, request.wanted_start, timezone.now() + TIME_TO_DECIDE)
    return timing.earliest_start(not_before, USUAL_CALL) or request.wanted_start


def approve(request: BlockRequest, actor: User, terms: Mapping[str, Any]) -> CallAuction:
    """terms are the auction's, with the operator's "waiver", "operator_value" and "instrumental_product"."""
    with deciding(request, actor, Submission.State.ACCEPTED) as request:
        start, length = terms["starts_at"], timedelta(seconds=terms["call_seconds"])
        checks = checks_on(request, start, length, timezone.now(), terms.get("operator_value"))
        failed = [check for check in checks if not check.passed]
        blockers = [check.requirement for check in failed if not (check.waivable and terms.get("waiver"))]
        untimely = any(not check.waivable for check in failed)
        refuse_if_any("checks_failed", [*blockers, *([advice(request, start, length)] if untimely else [])])
        request.checks, request.reason = [asdict(check) for check in checks], terms["waiver"] if failed else ""
        order = {"side": request.side, "quantity": request.quantity, "price": price_text(request.price)}
        request.auction = auction = create_draft(
            {
                **terms,
                "name": str(request)[:200],
                "occasion": Occasion.BLOCK.value,
                "contracts": request.contracts,
                "block": {**order, "instrumental_product": terms["instrumental_product"]},
            },
            actor,
        )
        with changing(auction, actor) as change:
            code, value = request.member.code, terms.get("operator_value")
            times = request.received_at, request.wanted_start
            change.enact(BlockApproved(code, request.entered_by, *times, value, request.checks))
            for check in failed:
                change.enact(CheckWaived(check.requirement.rule, code, request.reason))
        lifecycle.announce(auction, actor)
        with changing(auction, actor) as change:
            enter_fixed_order(change, request.member, request.block.side, request.price, request.quantity)
    return auction


def refuse(request: BlockRequest, actor: User, reason: str) -> None:
    with deciding(request, actor, Submission.State.REFUSED, reason) as request:
        request.checks = [asdict(check) for check in standing_checks(request)]
