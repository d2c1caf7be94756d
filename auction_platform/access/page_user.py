"""A browser's tabs share one sign-in, so a live page says for whom it was drawn, and is refused as anyone else."""

from urllib.parse import parse_qs, unquote

from django.http import HttpRequest
from rest_framework.request import Request

from ..market.models import User


def is_for_another(request: HttpRequest | Request, user: User) -> bool:
    named = request.META.get("HTTP_X_PAGE_USER")
    return bool(named) and unquote(str(named)) != user.username


def socket_is_for_another(query: bytes, user: User) -> bool:
    """A browser cannot add a header to a socket, so there the name is in the address."""
    names = parse_qs(query.decode("latin-1")).get("page_user", [])
    return any(name != user.username for name in names)
