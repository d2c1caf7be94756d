"""Whatever gives someone access. While a real auction is at stake, it waits for a second person."""

from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any, Self

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from ..market.models import Member, Role, User
from . import approvals, second_factor
from .models import Approval, RecordEntry
from .record import Event, record, record_about
from .stakes import auctions_at_stake

MATTER = "access"
LAPSES_AFTER = timedelta(days=1)
# After one of these a request no longer fits the user whom the asker saw.
OUTDATING = (Event.USER_ADDED.key, Event.DISABLED.key, Event.MADE_VIEW_ONLY.key, Event.EMAIL_CHANGED.key)


@dataclass(frozen=True)
class Grant:
    username: str
    role: str
    member_id: int | None
    add: bool = False
    language: str = ""  # of a new user
    view_only: bool = False  # of a new user
    email: str | None = None
    enable: bool = False
    lift_view_only: bool = False
    reset_reason: str = ""  # resets the second factor
    link: bool = False

    @classmethod
    def to(cls, user: User, **what: Any) -> Self:
        return cls(user.username, user.role, user.member_id, **what)

    @classmethod
    def adding(cls, user: User) -> Self:
        """For a user who is not saved yet, with its invitation."""
        return cls.to(user, add=True, email=user.email, language=user.language, view_only=user.view_only, link=True)

    @property
    def member(self) -> Member | None:
        return Member.objects.filter(pk=self.member_id).first() if self.member_id else None

    @property
    def events(self) -> list[Event]:
        asked_for = {
            Event.USER_ADDED: self.add,
            Event.EMAIL_CHANGED: self.email is not None and not self.add,
            Event.ENABLED: self.enable,
            Event.VIEW_ONLY_LIFTED: self.lift_view_only,
            Event.RESET: bool(self.reset_reason),
            Event.LINK_MADE: self.link,
        }
        return [event for event, wanted in asked_for.items() if wanted]


def must_wait(grant: Grant, by: User) -> bool:
    """An operator's own account gives them nothing new."""
    return grant.username != by.username and bool(auctions_at_stake(grant.member))


def ask_for(grant: Grant, by: User) -> Approval:
    latest = _outdating(grant.username).values_list("sequence", flat=True).last()
    details = {"grant": asdict(grant), "seen": latest}
    return approvals.ask(MATTER, grant.username, details, by=by, member=grant.member)


def grant_of(approval: Approval) -> Grant:
    return Grant(**approval.details["grant"])


@transaction.atomic
def give(grant: Grant, by: User) -> User:
    """All but the link, which must not be mailed inside a transaction."""
    if grant.add:
        return _add(grant, by)
    user = User.objects.select_for_update(no_key=True).get(username=grant.username)
    if grant.email is not None:
        user.email = grant.email
        record(Event.EMAIL_CHANGED, user, by=by, detail=grant.email)
    if grant.enable:
        user.is_active = True
        record(Event.ENABLED, user, by=by)
    if grant.lift_view_only:
        user.view_only = False
        record(Event.VIEW_ONLY_LIFTED, user, by=by)
    user.save(update_fields=["email", "is_active", "view_only"])
    if grant.reset_reason:
        second_factor.reset(user, grant.reset_reason, by=by)
    return user


def _add(grant: Grant, by: User) -> User:
    user = User(
        username=grant.username,
        role=grant.role,
        member_id=grant.member_id,
        email=grant.email or "",
        language=grant.language,
        view_only=grant.view_only,
    )
    user.set_unusable_password()
    user.save()
    record(Event.USER_ADDED, user, by=by, detail=" ".join(filter(None, (user.role, user.email))))
    return user


def _outdating(username: str) -> QuerySet[RecordEntry]:
    return RecordEntry.objects.filter(about_type="user", about=username, action__in=OUTDATING).order_by("sequence")


def _mailing_address(grant: Grant) -> str | None:
    if not settings.SENDS_MAIL:
        return None
    return grant.email or User.objects.filter(username=grant.username).values_list("email", flat=True).first()


class AccessMatter(approvals.Matter):
    def consequences(self, approval: Approval) -> list[str]:
        grant = grant_of(approval)
        whose = str(approval.member or Role(grant.role).label)
        names = {"user": f"{grant.username} ({whose})", "address": grant.email or "–", "reason": grant.reset_reason}
        sentences = {
            Event.USER_ADDED: _("The user %(user)s is added."),
            Event.EMAIL_CHANGED: _("The e-mail address of %(user)s becomes %(address)s."),
            Event.ENABLED: _("%(user)s is enabled again."),
            Event.VIEW_ONLY_LIFTED: _("%(user)s can act for the member, and no longer only view."),
            Event.RESET: _("The second factor of %(user)s is reset. The reason given: %(reason)s"),
            Event.LINK_MADE: _("A password link is made. Whoever holds it can set the password of %(user)s."),
        }
        lines = [sentences[event] % names for event in grant.events]
        if grant.add and grant.email:
            lines.insert(1, sentences[Event.EMAIL_CHANGED] % names)
        if grant.link and (address := _mailing_address(grant)):
            lines.append(_("The link is mailed to %(address)s.") % {"address": address})
        if grant.view_only:
            lines.append(_("The user sees the member's bids, and cannot act for it."))
        return lines

    def is_outdated(self, approval: Approval) -> bool:
        if timezone.now() > approval.asked_at + LAPSES_AFTER:
            return True
        return _outdating(approval.about).filter(sequence__gt=approval.details["seen"] or 0).exists()

    def on_asked(self, approval: Approval) -> None:
        self._record(approval, Event.ASKED, approval.asked_by)

    def on_approved(self, approval: Approval, approver: User) -> None:
        grant = grant_of(approval)
        namesakes = User.objects.select_for_update(no_key=True).filter(username__iexact=grant.username)
        if list(namesakes) and grant.add:
            raise approvals.CannotDecide(_("Another user has this username."))
        self._record(approval, Event.APPROVED, approver)
        give(grant, approval.asked_by)
        if grant.link:
            # When the member itself approves, the operator need never hold the link.
            approval.link_owed_to = approver if approver.is_trader else approval.asked_by
            approval.save(update_fields=["link_owed_to"])

    def on_declined(self, approval: Approval, by: User) -> None:
        self._record(approval, Event.DECLINED, by)

    def _record(self, approval: Approval, event: Event, by: User) -> None:
        record_about(approval, event, by=by, detail=" ".join(asked.key for asked in grant_of(approval).events))


def owed_link_is_outdated(approval: Approval) -> bool:
    """An approved link is collected soon, and only for the user as approved."""
    approved_at = approval.decided_at or approval.asked_at
    if timezone.now() > approved_at + LAPSES_AFTER:
        return True
    disabled = _outdating(approval.about).filter(action=Event.DISABLED.key)
    return disabled.filter(sequence__gt=approval.details["seen"] or 0).exists()
