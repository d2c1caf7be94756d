"""Signing in by token, and the roles that a route may ask for."""

from typing import Any, cast

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from rest_framework import authentication, exceptions, permissions
from rest_framework.request import Request

from ..journal.encoding import sha256
from .models import ApiToken, Member, User


def find_token(key: str) -> ApiToken | None:
    try:
        return ApiToken.objects.usable().select_related("user__member").get(digest=sha256(key))
    except ApiToken.DoesNotExist:
        return None


def signed_in(request: HttpRequest | Request) -> User:
    """The user of a request that has passed a sign-in check."""
    return cast(User, request.user)


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if token := find_token(key):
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
