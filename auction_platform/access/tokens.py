"""Making and revoking API tokens, on record."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from ..market.models import ApiToken, User
from .record import Event, record


@transaction.atomic
def make_token(user: User, name: str, days: int | None) -> str:
    record(Event.TOKEN_MADE, user, detail=name)
    return ApiToken.issue(user, name, timezone.now() + timedelta(days=days) if days else None)


@transaction.atomic
def revoke_token(token: ApiToken, *, by: User) -> bool:
    """False if it had been revoked already."""
    User.objects.select_for_update(no_key=True).get(pk=token.user_id)  # locks in the order that disabling does
    revoked = ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())
    if revoked:
        record(Event.TOKEN_REVOKED, token.user, by=by, detail=token.name)
    return bool(revoked)
