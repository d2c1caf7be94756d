"""A change of a member's standing acts at once, unless an auction that it touches asks for a second operator."""

from django.utils.translation import gettext as _

from ..access import approvals
from ..access.models import Approval
from ..access.record import Event, record_about
from ..access.withdrawals import set_standing
from ..market.models import Member, User
from .at_stake import real_auctions_open_to
from .grave import facts_of_any
from .grave_requests import stage_of
from .models import Auction

MATTER = "standing"


def change_standing(member: Member, in_good_standing: bool, *, by: User) -> Approval | None:
    """Returns the request if it has to wait. The member's own users have no say in it."""
    stages = _stages(member)
    if not stages:
        set_standing(member, in_good_standing, by=by)
        return None
    details = {"member": member.pk, "in_good_standing": in_good_standing, "stages": stages}
    return approvals.ask(MATTER, str(member), details, by=by)


def _stages(member: Member) -> dict[str, int]:
    auctions = Auction.objects.filter(pk__in=real_auctions_open_to(member))
    return {str(auction.pk): stage_of(auction) for auction in auctions if facts_of_any(auction).second_operator}


class StandingMatter(approvals.Matter):
    def consequences(self, approval: Approval) -> list[str]:
        if approval.details["in_good_standing"]:
            return [_("%(member)s is in good standing again, and can bid.") % {"member": approval.about}]
        return [_("%(member)s loses its good standing, and its bids are rejected.") % {"member": approval.about}]

    def is_outdated(self, approval: Approval) -> bool:
        member, details = _member(approval), approval.details
        is_so_already = member.in_good_standing == details["in_good_standing"]
        return bool(is_so_already or _stages(member) != details["stages"])

    def on_asked(self, approval: Approval) -> None:
        _record(approval, Event.STANDING_ASKED, approval.asked_by)

    def on_approved(self, approval: Approval, approver: User) -> None:
        Member.objects.select_for_update(no_key=True).get(pk=approval.details["member"])  # before the record's lock
        _record(approval, Event.APPROVED, approver)
        set_standing(_member(approval), approval.details["in_good_standing"], by=approval.asked_by)

    def on_declined(self, approval: Approval, by: User) -> None:
        _record(approval, Event.DECLINED, by)


def _member(approval: Approval) -> Member:
    return Member.objects.get(pk=approval.details["member"])


def _record(approval: Approval, event: Event, by: User) -> None:
    asked_for = Event.STANDING_RESTORED if approval.details["in_good_standing"] else Event.STANDING_LOST
    record_about(_member(approval), event, by=by, detail=asked_for.key)
