"""Signing in to the API, by token or by cookie, and the roles that a route may ask for."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, cast

from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _
from drf_spectacular.authentication import SessionScheme
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from ..journal.encoding import sha256
from ..market.models import ApiToken, Member, User
from .page_user import is_for_another
from .session_store import SessionStore

CALLERS = "auction_platform.callers"  # the key in the META of requests that are served together


def find_tokens(keys: Iterable[str]) -> dict[str, ApiToken]:
    """Those that can be used, by digest."""
    tokens = ApiToken.objects.usable().filter(digest__in={sha256(key) for key in keys})
    return {token.digest: token for token in tokens.select_related("user__member")}


def find_token(key: str) -> ApiToken | None:
    return find_tokens([key]).get(sha256(key))


def _token_key(request: HttpRequest) -> str:
    return "".join(request.META.get("HTTP_AUTHORIZATION", "").split()[1:2])


def _session_key(request: HttpRequest | Request) -> str:
    return SessionStore.plausible(request.COOKIES.get(settings.SESSION_COOKIE_NAME)) or ""


class Callers:
    """Who sent many requests, found with a fixed number of queries. Anyone not found here gets the usual checks."""

    def __init__(self, requests: Sequence[HttpRequest]) -> None:
        self._requests = requests

    def is_signed_in(self, request: HttpRequest) -> bool:
        return sha256(_token_key(request)) in self.tokens or _session_key(request) in self.by_session

    @cached_property
    def tokens(self) -> dict[str, ApiToken]:
        return find_tokens(filter(None, map(_token_key, self._requests)))

    @cached_property
    def by_session(self) -> dict[str, User]:
        current = Session.objects.filter(pk__in={*map(_session_key, self._requests)}, expire_date__gt=timezone.now())
        sessions = {one.pk: one.get_decoded() for one in current}
        named = {key: int(data[auth.SESSION_KEY]) for key, data in sessions.items() if auth.SESSION_KEY in data}
        users = User.objects.filter(is_active=True).select_related("member").in_bulk(named.values())
        return {
            key: user
            for key, user_id in named.items()
            if (user := users.get(user_id))
            and constant_time_compare(sessions[key].get(auth.HASH_SESSION_KEY, ""), user.get_session_auth_hash())
        }


def signed_in(request: HttpRequest | Request) -> User:
    """The user of a request that has passed a sign-in check."""
    return cast(User, request.user)


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> Any:
        self._known: dict[str, ApiToken] = request.META[CALLERS].tokens if CALLERS in request.META else {}
        if authentication.get_authorization_header(request).lower().split()[:1] == [b"bearer"]:
            self.keyword = "Bearer"
        return super().authenticate(request)

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if token := self._known.get(sha256(key)) or find_token(key):
            return token.user, token
        raise exceptions.AuthenticationFailed(_("This token is unknown, expired or revoked."))


class TokenSchemes(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = f"{__name__}.TokenAuthentication"
    name = ["bearerAuth", "tokenAuth"]

    def get_security_requirement(self, auto_schema: Any) -> list[dict[str, list[Any]]]:
        return [{name: []} for name in self.name]

    def get_security_definition(self, auto_schema: Any) -> list[dict[str, Any]]:
        description = 'The same token, after the word "Token".'
        return [
            {"type": "http", "scheme": "bearer"},
            {"type": "apiKey", "in": "header", "name": "Authorization", "description": description},
        ]


class CookieAuthentication(authentication.SessionAuthentication):
    def authenticate(self, request: Request) -> Any:
        found = self._find(request)
        if found and is_for_another(request, found[0]):
            detail = _("This page was opened by another user than the one who is now signed in. Nothing was done.")
            raise exceptions.PermissionDenied(detail, "other_user")
        return found

    def _find(self, request: Request) -> Any:
        known: dict[str, User] = request.META[CALLERS].by_session if CALLERS in request.META else {}
        if user := known.get(_session_key(request)):
            self.enforce_csrf(request)
            return user, None
        return super().authenticate(request)


class CookieScheme(SessionScheme):  # type: ignore[no-untyped-call]
    target_class = f"{__name__}.CookieAuthentication"


class IsOperator(permissions.BasePermission):
    message = _("Only an operator can do this.")

    def has_permission(self, request: Request, view: Any) -> bool:
        return request.user.is_authenticated and signed_in(request).is_operator


def member_of(user: User) -> Member:
    if user.member is None:
        raise exceptions.PermissionDenied(_("Only a member's trader can do this."))
    return user.member


def require_acting(user: User) -> Member:
    member = member_of(user)
    if user.view_only:
        raise exceptions.PermissionDenied(_("You can follow your member's bids, and cannot act for it."))
    return member
