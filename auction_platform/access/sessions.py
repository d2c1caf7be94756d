"""A session lasts while it is used, and can be ended from outside."""

from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from ..market.models import User
from .headers import Handler

RENEW_EVERY = timedelta(minutes=10)


def keep_signed_in(session_keys: Collection[str]) -> None:
    """Start these sessions' idle time again. One that has run out stays ended."""
    now = timezone.now()
    renewed = now + timedelta(seconds=settings.SESSION_COOKIE_AGE)
    ageing = Session.objects.filter(pk__in=session_keys, expire_date__gt=now, expire_date__lt=renewed - RENEW_EVERY)
    if ageing.exists():  # reading first spares SQLite its write lock
        ageing.update(expire_date=renewed)


def renew_while_active(get_response: Handler) -> Handler:
    """Pages and polls renew a session. Bids never wait for that, and a token's request opens no session."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        session = request.session
        is_use = request.method == "GET" and "X-Background" not in request.headers  # a list that refreshes itself
        if is_use and response.status_code < 400 and session.accessed and session.session_key:
            with suppress(DatabaseError):  # the answer stands, and the next request renews
                keep_signed_in([session.session_key])
        return response

    return middleware


def end_sessions(user: User, keeping: str | None = None) -> None:
    current = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = {one.pk for one in current if one.get_decoded().get(SESSION_KEY) == str(user.pk)}
    Session.objects.filter(pk__in=theirs - {keeping}).delete()
