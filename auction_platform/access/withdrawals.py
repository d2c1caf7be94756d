"""Taking access away. It acts at once, and goes on record."""

from django.db import transaction

from ..market.models import Member, User
from .record import Event, record, record_about
from .sessions import OpenSession, end_sessions
from .tokens import revoke_token


@transaction.atomic
def disable(user: User, *, by: User) -> None:
    """For good: enabling the user again brings back no session, token or link."""
    if User.objects.filter(pk=user.pk, is_active=True).update(is_active=False):
        record(Event.DISABLED, user, by=by)
        end_sessions(user)
        for token in user.api_tokens.filter(revoked_at=None):
            revoke_token(token, by=by)


@transaction.atomic
def make_view_only(user: User, *, by: User) -> None:
    if User.objects.filter(pk=user.pk, view_only=False).update(view_only=True):
        record(Event.MADE_VIEW_ONLY, user, by=by)


@transaction.atomic
def end_session(session: OpenSession, *, by: User) -> None:
    if session.end():
        record(Event.SESSION_ENDED, session.user, by=by)


@transaction.atomic
def set_standing(member: Member, in_good_standing: bool, *, by: User) -> None:
    changed = Member.objects.filter(pk=member.pk).exclude(in_good_standing=in_good_standing)
    if changed.update(in_good_standing=in_good_standing):
        record_about(member, Event.STANDING_RESTORED if in_good_standing else Event.STANDING_LOST, by=by)
