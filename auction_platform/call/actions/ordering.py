"""Taking orders. People, scripts and robots all come through `place_all`."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from ...auctions.changes import Change, changing
from ...auctions.refusals import refuse_if_any
from ...auctions.windows import missed_end
from ...live.receiving.intake import Incoming, NotTaken, sign_off, take
from ...market.models import Member
from ...rules.call import orders, validation
from ...rules.call.orders import Action, Side
from ...rules.call.procedure.ordering import OrderReceived, is_in_time
from ...rules.call.warnings import order_warnings
from ...rules.prices import optional_price_text
from ...rules.reasons import Reason
from ..facts import facts_at
from ..models import Book, CallAuction, Instruction
from .participants import admit


@dataclass(frozen=True)
class Sent:
    action: Action
    order: str = ""
    side: Side | None = None
    price: Decimal | None = None
    quantity: int | None = None


OrderRequest = Incoming[CallAuction, Sent]


class Judge:
    """Some members' orders, read once for all their instructions."""

    def __init__(self, change: Change[CallAuction], members: set[Member], latest_stamp: datetime) -> None:
        self.change, self.auction = change, change.auction
        self.facts = facts_at(self.auction, change.now)
        self.facts.latest_stamp = latest_stamp
        self.facts.read_instructions(members)
        self.own = self.facts.accepted_by
        self._usual = self.auction.usual
        places = self.auction.participants.all() if self.auction.has_ended else admit(change, members).values()
        self.with_account = {place.member_id for place in places if place.account_id}

    def is_in_time(self, request: OrderRequest) -> bool:
        return is_in_time(self.facts, request.arrived_at)

    def missed_end(self, stamp: datetime) -> datetime | None:
        """The drawn end counts from the instant it passes, whether or not the watchdog has seen it."""
        return self.facts.drawn_end_by(stamp) or missed_end(self.auction, stamp)

    def takes_an_order_out(self, request: OrderRequest) -> bool:
        if request.content.action is not Action.WITHDRAW or not self.is_in_time(request):
            return False
        order = orders.book_of(self.own[request.member.code]).get(request.content.order)
        return order is not None and not order.fixed

    def judged(self, request: OrderRequest, *, fixed: bool = False) -> Instruction:
        sent, member = request.content, request.member
        row = Instruction(auction=self.auction, action=sent.action.value, quantity=sent.quantity, fixed=fixed)
        row.order = sent.order or str(row.public_id)
        row.side, row.price = sent.side.value if sent.side else "", optional_price_text(sent.price) or ""
        new = orders.Instruction(
            sent.action,
            row.order,
            member.code,
            request.arrived_at,
            sent.side,
            sent.price or Decimal(0),
            sent.quantity or 0,
            fixed,
        )
        reasons = [] if fixed or self.is_in_time(request) else [validation.UNTIMELY]
        reasons += [] if sent.action is Action.WITHDRAW else self._member_faults(member)
        reasons += validation.instruction_faults(new, self.own[member.code], self.auction.limits)
        content = {"side": row.side or None, "price": row.price or None, "quantity": row.quantity}
        repeated = {"action": row.action, "order": row.order, "content": content}
        sign_off(row, request, reasons, order_warnings(new, self._usual), repeated)
        self.change.enact(OrderReceived(row.receipt, fixed), self.facts, username=request.placed_by)
        if row.accepted:
            self.own[member.code].append(new)
        return row

    def _member_faults(self, member: Member) -> list[Reason]:
        if self.auction.practice:
            return []
        faults = [] if member.in_good_standing else [validation.NOT_IN_GOOD_STANDING]
        return faults if member.pk in self.with_account else [*faults, validation.NO_ACCOUNT]


def place_all(requests: Sequence[OrderRequest]) -> list[Instruction | NotTaken]:
    """Judge, sign and store instructions on one auction, by stamp. The caller holds the stamps meanwhile."""
    by_stamp = sorted(range(len(requests)), key=lambda index: requests[index].arrived_at)
    answers: list[Instruction | NotTaken] = []
    with changing(requests[0].auction, None) as change:
        judge = Judge(change, {request.member for request in requests}, requests[by_stamp[-1]].arrived_at)
        stored = change.auction.instructions.all()
        # However many instructions a member has sent, it can still take its orders out.
        for is_free, run in groupby((requests[index] for index in by_stamp), judge.takes_an_order_out):
            counted = stored.none() if is_free else stored
            answers += take(change, list(run), stored, counted, judge.judged, judge.missed_end)
        moved_the_book = any(isinstance(answer, Instruction) and answer.accepted for answer in answers)
        if change.auction.book == Book.CLOSED or not moved_the_book:
            change.only_members = {request.member.pk for request in requests}
    return [answer for _, answer in sorted(zip(by_stamp, answers, strict=True))]


def enter_fixed_order(change: Change[CallAuction], member: Member, side: Side, price: Decimal, quantity: int) -> None:
    """The operator enters a block's order (§23), or one of a bilateral deal's (§2d), before the call opens."""
    sent = Sent(Action.ENTER, side=side, price=price, quantity=quantity)
    request = Incoming(change.auction, member, change.actor.username if change.actor else "", change.now, sent)
    row = Judge(change, {member}, change.now).judged(request, fixed=True)
    if not row.accepted:
        refuse_if_any("order_rejected", [Reason(**remark) for remark in row.remarks])
    row.save()
