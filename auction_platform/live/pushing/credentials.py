"""Who is behind a socket, and whether they are still signed in."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.models import Session
from django.http import HttpRequest, parse_cookie
from django.utils import timezone
from django.utils.translation import get_language_from_request

from ...access.authentication import find_token
from ...access.session_store import SessionStore
from ...market.models import ApiToken, User


@dataclass(frozen=True)
class Credential:
    user_id: int
    standing: tuple[object, ...]  # a change to any of these ends the socket
    token_id: int | None = None
    session_key: str | None = None


STANDING = ("role", "member_id", "view_only", "password")


def identify(headers: Mapping[str, str]) -> tuple[User, Credential, str] | None:
    """The user, how they signed in, and their language."""
    request = HttpRequest()
    request.COOKIES = parse_cookie(headers.get("cookie", ""))
    request.META["HTTP_ACCEPT_LANGUAGE"] = headers.get("accept-language", "")
    scheme, _, key = headers.get("authorization", "").partition(" ")
    token, session_key = None, None
    if scheme.lower() in ("token", "bearer"):
        token = find_token(key.strip())
        user = token.user if token else None
    elif _is_our_origin(headers):
        session_key = request.COOKIES.get(settings.SESSION_COOKIE_NAME)
        request.session = SessionStore(session_key)
        found = auth.get_user(request)
        user = found if isinstance(found, User) else None
    else:
        user = None
    if user is None:
        return None
    standing = tuple(getattr(user, field) for field in STANDING)
    credential = Credential(user.pk, standing, token.pk if token else None, session_key)
    return user, credential, get_language_from_request(request)


def _is_our_origin(headers: Mapping[str, str]) -> bool:
    """Browsers send cookies with any site's socket, and always say which site it is."""
    origin = headers.get("origin", "")
    if settings.BEHIND_TLS_PROXY or origin in settings.CSRF_TRUSTED_ORIGINS:
        return origin in settings.CSRF_TRUSTED_ORIGINS
    try:
        site = urlsplit(origin)
    except ValueError:
        return False
    return bool(site.netloc) and site.netloc == headers.get("host")


def still_valid(credentials: Collection[Credential]) -> set[Credential]:
    users = User.objects.filter(pk__in={one.user_id for one in credentials}, is_active=True)
    standings = {row[0]: row[1:] for row in users.values_list("pk", *STANDING)}
    tokens = ApiToken.objects.usable().filter(pk__in={one.token_id for one in credentials if one.token_id})
    keys = {one.session_key for one in credentials if one.session_key}
    sessions = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    signed_in = {*tokens.values_list("pk", flat=True), *sessions.values_list("pk", flat=True)}
    return {
        one
        for one in credentials
        if standings.get(one.user_id) == one.standing and (one.token_id or one.session_key) in signed_in
    }
