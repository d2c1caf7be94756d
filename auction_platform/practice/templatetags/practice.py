from uuid import UUID

from django import template
from django.contrib.auth.models import AnonymousUser

from ...market.models import User
from ..auctions import MAX_KEPT
from ..models import Practice

register = template.Library()


@register.filter
def owns_practice(user: User | AnonymousUser, auction_id: str) -> bool:
    return isinstance(user, User) and Practice.objects.filter(auction=UUID(auction_id), owner=user).exists()


@register.simple_tag
def practices_kept() -> int:
    return MAX_KEPT
