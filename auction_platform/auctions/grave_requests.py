"""The request for a grave action: asking, what it says, when it lapses, and carrying it out."""

from collections.abc import Callable
from dataclasses import asdict

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..access import approvals
from ..access.models import Approval
from ..access.news import News, mail_news
from ..journal.models import Entry
from ..market.models import User
from ..market.wording import translated
from ..rules.procedure.approvals import ApprovalAsked, ApprovalDeclined
from ..rules.procedure.events import Json
from ..rules.reasons import Reason
from .changes import changing, lock
from .grave import Call, NeedsApproval, carry_out
from .kinds import specific
from .models import Auction
from .refusals import Invalid, Refused

MATTER = "auction"
# Suspending is not among them: that is how an operator wins the time for an approval.
MOVING_ON = ("drafted", "announced", "start_postponed", "started", "phase_started", "reopened", "ended")
NEW_NOTICES = ("notice_held", "notice_postponed", "notice_amended")
DEEDS = {
    "declaration_accepted": "",  # the correction's own entry says it all
    "declaration_corrected": gettext_noop(
        "The quantity of %(member)s in %(contract)s becomes %(quantity)s. A bid for another quantity stops counting, "
        "and open submission lasts at least another minute. Reason: %(reason)s"
    ),
    "complaint_upheld": gettext_noop(
        "The complaint of %(member)s is upheld, and its rejected bid %(bid)s is entered. Reason: %(reason)s"
    ),
    "reopened": gettext_noop(
        "Round %(round)s goes back to submission for everyone, for at least %(seconds)s seconds. Reason: %(reason)s"
    ),
    "backup_code_used": gettext_noop(
        "The bid that %(member)s gave by telephone, with a valid code, is entered. What it says stays sealed."
    ),
    "notice_amended": gettext_noop(
        "Notice %(number)s sets these terms, and other members' quantities in these lots lapse: %(terms)s. "
        "Conditions: %(conditions)s. Reason: %(reason)s"
    ),
    "lot_cancelled": gettext_noop("The lot %(contract)s is cancelled. Reason: %(reason)s"),
    "cancelled": gettext_noop("The auction is cancelled, and only final results stand. Reason: %(reason)s"),
    "deadline_waived": gettext_noop("The deadline of %(fell_at)s (%(rule)s) is waived. Reason: %(reason)s"),
    "announced": gettext_noop("The auction is announced."),
    "applied": gettext_noop("%(member)s is admitted, with the account %(account)s."),
    "declared": gettext_noop("The quantity of %(member)s in %(contract)s becomes %(quantity)s."),
}


def do_or_ask(auction: Auction, user: User, act: Callable[[], None]) -> Approval | None:
    """Returns the request if the action has to wait. Call it in a transaction.

    A second person who asks for the very same thing approves it.
    """
    try:
        act()
    except NeedsApproval as needed:
        details = {"auction": str(auction.pk), "stage": stage_of(auction), "call": asdict(needed.call)}
        for earlier in approvals.waiting(requests_about(auction)):
            if earlier.details == details and user in approvals.approvers(earlier):
                decide(earlier, user, approves=True)
                return None
        return approvals.ask(MATTER, auction.name, details, by=user)
    return None


def decide(request: Approval, user: User, *, approves: bool) -> None:
    try:
        if approves:
            approvals.approve(request, user)
        else:
            approvals.decline(request, user)
    except approvals.CannotDecide as refusal:
        reason = Reason("cannot_decide", "", str(refusal).replace("%", "%%"))
        raise Refused(reason.code, str(refusal), [reason]) from None


def requests_about(auction: Auction) -> QuerySet[Approval]:
    return Approval.objects.filter(matter=MATTER, details__auction=str(auction.pk)).order_by("asked_at")


def stage_of(auction: Auction) -> int:
    """A number that changes whenever the auction moves on."""
    moves = Entry.objects.filter(auction_id=auction.pk, action__in=MOVING_ON + NEW_NOTICES).order_by("-sequence")
    return moves.values_list("sequence", flat=True).first() or 0


def _in_words(deed: Json) -> Json:
    if deed["action"] != "notice_amended":
        return deed
    lots = []
    for lot in deed["lots"]:
        demand = " + ".join(f"{line['quantity']} @ {line['price']}" for line in lot["demand"])
        limit = f"{_('Limit for each seller')} {lot['seller_limit'] or '–'}"
        lots.append(f"{lot['contract']}: {_('The CUR buys')} {demand}, {limit}")
    return {**deed, "terms": "; ".join(lots), "conditions": deed["conditions"] or "–"}


class GraveMatter(approvals.Matter):
    def consequences(self, approval: Approval) -> list[str]:
        call = _call(approval)
        deeds = [*call.deeds, *call.let_through]
        lines = [translated(DEEDS[deed["action"]], _in_words(deed)) for deed in deeds if DEEDS[deed["action"]]]
        return [_("In the auction “%(name)s”:") % {"name": approval.about}, *lines]

    def is_outdated(self, approval: Approval) -> bool:
        auction = Auction.objects.filter(pk=approval.details["auction"]).first()
        return auction is None or stage_of(auction) != approval.details["stage"]

    def on_asked(self, approval: Approval) -> None:
        with changing(_auction(approval), approval.asked_by) as change:
            change.enact(ApprovalAsked(str(approval.pk), _call(approval).deeds))
        if not change.auction.practice:
            _mail_approvers(approval)

    def on_approved(self, approval: Approval, approver: User) -> None:
        auction = self._locked_unless_outdated(approval)
        try:
            carry_out(_call(approval), auction, str(approval.pk), asker=approval.asked_by, approver=approver)
        except (Refused, Invalid, ObjectDoesNotExist) as refusal:
            cause = _("It would no longer do what was asked.")
            if isinstance(refusal, Refused) and refusal.code != "needs_approval":
                cause = refusal.message
            raise approvals.CannotDecide(cause) from None

    def on_declined(self, approval: Approval, by: User) -> None:
        with changing(self._locked_unless_outdated(approval), by) as change:
            change.enact(ApprovalDeclined(str(approval.pk)))

    def _locked_unless_outdated(self, approval: Approval) -> Auction:
        auction = lock(_auction(approval))
        if self.is_outdated(approval):
            raise approvals.CannotDecide(_("Things have moved on since this was asked. Nothing was changed."))
        return auction


def _mail_approvers(approval: Approval) -> None:
    headline = gettext_noop("%(by)s asks for your approval of something that concerns %(about)s.")
    news = News(headline, {"by": approval.asked_by.username, "about": approval.about})
    mail_news(approvals.approvers(approval), news)


def _call(approval: Approval) -> Call:
    return Call(**approval.details["call"])


def _auction(approval: Approval) -> Auction:
    return specific(Auction.objects.get(pk=approval.details["auction"]))
