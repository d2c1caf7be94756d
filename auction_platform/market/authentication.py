"""Signing in by token, and the roles that a route may ask for."""

from collections.abc import Iterable
from typing import Any, cast

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from ..journal.encoding import sha256
from .models import ApiToken, Member, User

# In the META of requests that are served together: a function that finds all their tokens with one query.
KNOWN_TOKENS = "auction_platform.known_tokens"


def find_tokens(keys: Iterable[str]) -> dict[str, ApiToken]:
    """Those that can be used, by digest."""
    tokens = ApiToken.objects.usable().filter(digest__in={sha256(key) for key in keys})
    return {token.digest: token for token in tokens.select_related("user__member")}


def find_token(key: str) -> ApiToken | None:
    return find_tokens([key]).get(sha256(key))


def signed_in(request: HttpRequest | Request) -> User:
    """The user of a request that has passed a sign-in check."""
    return cast(User, request.user)


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> Any:
        self._known: dict[str, ApiToken] = request.META.get(KNOWN_TOKENS, dict)()
        return super().authenticate(request)

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if token := self._known.get(sha256(key)) or find_token(key):
            return token.user, token
        raise exceptions.AuthenticationFailed(_("This token is unknown, expired or revoked."))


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
