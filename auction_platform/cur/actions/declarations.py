"""The quantities that members sell or buy at the reserve price (§26, §46, §61, §63a)."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.messaging import notify
from ...auctions.models import LIVE, Decision, Status
from ...auctions.refusals import Refused, refuse_if_any, require_status
from ...auctions.windows import is_in_time
from ...journal.encoding import time_text
from ...market.models import Member, Side, User
from ...market.wording import moment
from ...rules.cur.deadlines import Deadline
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ...rules.cur.terms import terms_faults
from ..models import Complaint, CurAuction, Declaration, Lot, LotStatus
from ..positions import limit_for, lot_terms, member_limits
from .applications import enforce, require_good_standing, require_past, require_state
from .interruptions import time_on_resuming


def declare(auction: CurAuction, user: User, member: Member, quantities: Iterable[tuple[Lot, str, int]]) -> None:
    """A member's own lots, sides and quantities. They count once the operator accepts them."""
    with changing(auction, user) as change:
        require_status(change.auction, Status.ANNOUNCED)
        if not change.auction.participants.filter(member=member).exclude(state=Decision.REFUSED).exists():
            raise Refused("not_applied", _("Apply to take part before you declare a quantity (§16-17)."))
        enforce(change, Deadline.DECLARATION, member, change.now, waiver="")
        for lot, side, quantity in quantities:
            _receive(change, lot, member, side, quantity, change.now)
        change.only_members = {member.pk}


def enter_declaration(
    auction: CurAuction,
    actor: User,
    lot: Lot,
    member: Member,
    side: str,
    quantity: int,
    received_at: datetime,
    waiver: str = "",
) -> None:
    """One that came by e-mail."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        require_past(change, received_at)
        enforce(change, Deadline.DECLARATION, member, received_at, waiver)
        _require_latest(change.auction, lot, member, received_at)
        _accept(change, _receive(change, lot, member, side, quantity, received_at))


def accept_declaration(auction: CurAuction, actor: User, declaration: Declaration) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        declaration.refresh_from_db()
        require_state(declaration, Decision.PENDING)
        _accept(change, declaration)


def refuse_declaration(auction: CurAuction, actor: User, declaration: Declaration, reason: str) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        declaration.refresh_from_db()
        require_state(declaration, Decision.PENDING)
        declaration.state, declaration.refusal = Decision.REFUSED, reason
        declaration.save(update_fields=["state", "refusal"])
        change.record("declaration_refused", **_described(declaration), reason=reason)
        headline = gettext_noop("Your quantity in %(contract)s is refused.")
        notify(change, headline, reason, declaration.member_id, contract=declaration.lot.contract)


def correct_declaration(auction: CurAuction, actor: User, lot: Lot, member: Member, quantity: int, reason: str) -> None:
    """Reading of §49c: the operator mends its own entry of a seller's quantity, while round 1 can still use it."""
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, *LIVE)
        if auction.round != 1 or auction.phase not in BEFORE_PROCESSING:
            raise Refused("too_late", _("A quantity can be corrected until round 1 is processed."))
        complaints = Complaint.objects.filter(bid__auction=auction, bid__member=member, bid__contract=lot.contract)
        if not _can_still_bid(change) and not complaints.filter(state=Complaint.State.OPEN).exists():
            raise Refused("no_complaint", _("The seller can no longer bid, so this needs its open complaint."))
        if not lot.declarations.filter(member=member, state=Decision.ACCEPTED, quantity__gt=0).exists():
            enforce(change, Deadline.DECLARATION, member, change.now, waiver=reason)  # a new seller, and a late one
        declaration = _receive(change, lot, member, Side.SELL, quantity, change.now)
        _accept(change, declaration)
        change.record("declaration_corrected", **_described(declaration), reason=reason)
        headline = gettext_noop("The operator has corrected your quantity in %(contract)s. Check your bid.")
        notify(change, headline, reason, member.pk, contract=lot.contract)


def _require_latest(auction: CurAuction, lot: Lot, member: Member, received_at: datetime) -> None:
    """A member's last word stands, in whatever order they are entered. The draft's lines have no time of receipt."""
    standing = lot.declarations.filter(member=member, state__in=(Decision.PENDING, Decision.ACCEPTED))
    # Forms give whole seconds.
    later = standing.filter(received_at__gt=auction.announced_at, received_at__gte=received_at + timedelta(seconds=1))
    if one := later.order_by("received_at").last():
        message = _("A later quantity of %(member)s stands: %(quantity)s, received at %(time)s.")
        facts = {"member": member.code, "quantity": one.quantity, "time": moment(one.received_at, seconds=True)}
        raise Refused("later_declaration", message % facts)


def _can_still_bid(change: Change[CurAuction]) -> bool:
    auction = change.auction
    if auction.phase != Phase.SUBMISSION:
        return auction.phase == Phase.INITIAL_INFORMATION
    if auction.status == Status.SUSPENDED:
        return time_on_resuming(auction) is not None
    return is_in_time(auction, change.now)


def _described(declaration: Declaration) -> dict[str, str | int]:
    return {
        "contract": declaration.lot.contract,
        "member": declaration.member.code,
        "side": declaration.side,
        "quantity": declaration.quantity,
    }


def _receive(
    change: Change[CurAuction], lot: Lot, member: Member, side: str, quantity: int, received_at: datetime
) -> Declaration:
    """Checks only what the member may know: the lot's whole demand would tell it about other buyers."""
    lot.refresh_from_db()
    require_good_standing(change.auction, member)
    which = {"member": member.code, "contract": lot.contract}
    own = lot.declarations.filter(member=member)
    if lot.status != LotStatus.OPEN:
        raise Refused("lot_not_open", _("%(contract)s is no longer open.") % which)
    if member.last_resort:
        raise Refused("cur_is_in_the_terms", _("The CUR's quantities are fixed by the call notice (§8d)."))
    if side == Side.BUY and not change.auction.admits_suppliers:
        raise Refused("buyers_not_admitted", _("These terms admit no buyer but the CUR (§12)."))
    if own.filter(state=Decision.ACCEPTED, quantity__gt=0).exclude(side=side).exists():
        message = _("%(member)s cannot both buy and sell %(contract)s (§12). Declare 0 on the other side first.")
        raise Refused("buys_and_sells", message % which)
    limit = limit_for(lot, side, member_limits(change.auction, [member.pk]).get((lot.contract, member.pk)))
    if limit is not None and quantity > limit:
        message = _("The regulator's limit for %(member)s in %(contract)s is %(limit)s (§14).")
        raise Refused("above_limit", message % {**which, "limit": limit})
    latest = own.filter(state__in=(Decision.PENDING, Decision.ACCEPTED)).order_by("pk").last()
    if latest and (latest.side, latest.quantity) == (side, quantity):
        raise Refused("already_declared", _("%(member)s has already declared this quantity in %(contract)s.") % which)
    own.filter(state=Decision.PENDING).update(state=Decision.REPLACED)
    declaration = lot.declarations.create(
        member=member,
        side=side,
        quantity=quantity,
        price=lot.reserve_price,
        state=Decision.PENDING,
        received_at=received_at,
    )
    change.record("declared", **_described(declaration), received_at=time_text(received_at))
    return declaration


def _accept(change: Change[CurAuction], declaration: Declaration) -> None:
    auction, lot, member = change.auction, declaration.lot, declaration.member
    if not auction.participants.filter(member=member, state=Decision.ACCEPTED).exists():
        raise Refused(
            "not_admitted", _("Accept or enter the application of %(member)s first.") % {"member": member.code}
        )
    require_good_standing(auction, member)
    lot.declarations.filter(member=member, state=Decision.ACCEPTED).update(state=Decision.REPLACED)
    declaration.state, declaration.entered_at = Decision.ACCEPTED, change.now
    declaration.save(update_fields=["state", "entered_at"])
    terms = lot_terms(auction, [lot])[lot]
    # Another seller's fault, as after a buyer has left, must not stop this one from being mended.
    faults = (fault for fault in terms_faults(terms) if fault.params.get("member") == member.code)
    refuse_if_any("impossible_terms", faults)
    change.record("declaration_accepted", **_described(declaration))
    headline = gettext_noop("Your quantity of %(quantity)s in %(contract)s is entered.")
    notify(change, headline, "", member.pk, contract=lot.contract, quantity=declaration.quantity)
