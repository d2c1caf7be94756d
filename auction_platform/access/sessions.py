"""A session lasts while it is used, and can be ended from outside."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.models import Session
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from ..journal.encoding import sha256
from ..market.models import User
from .headers import Handler
from .models import SignIn

RENEW_EVERY = timedelta(minutes=10)
SIGN_IN_KEY = "sign_in"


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


@dataclass(frozen=True)
class OpenSession:
    key: str
    user: User
    sign_in: SignIn | None  # None if it began before sign-ins were noted

    @property
    def digest(self) -> str:
        """Names it on a page, where its key would let the reader take it over."""
        return sha256(self.key)

    def end(self) -> bool:
        return bool(Session.objects.filter(pk=self.key).delete()[0])


def open_sessions(users: Iterable[User]) -> list[OpenSession]:
    by_id = {str(user.pk): user for user in users}
    found = []
    for session in Session.objects.filter(expire_date__gt=timezone.now()).order_by("-expire_date"):
        data = session.get_decoded()
        user = by_id.get(data.get(SESSION_KEY, ""))
        if user and data.get(HASH_SESSION_KEY) == user.get_session_auth_hash():  # a new password ends the rest
            sign_in = SignIn.objects.filter(pk=data.get(SIGN_IN_KEY, 0)).first()
            found.append(OpenSession(session.pk, user, sign_in))
    return found


def end_sessions(user: User, keeping: str | None = None) -> None:
    current = Session.objects.filter(expire_date__gt=timezone.now())
    theirs = {one.pk for one in current if one.get_decoded().get(SESSION_KEY) == str(user.pk)}
    Session.objects.filter(pk__in=theirs - {keeping}).delete()
