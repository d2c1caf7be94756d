"""The real CUR auctions on the console's first page, each with what it still lacks."""

from typing import Any

from django import template
from django.utils import timezone

from ...market.wording import words
from ..models import CurAuction
from ..readiness import readiness

register = template.Library()
POINTS_SHOWN = 5


@register.inclusion_tag("admin/coming_auctions.html")
def coming_auctions() -> dict[str, Any]:
    auctions = []
    for auction in CurAuction.objects.filter(practice=False, ended_at=None).order_by("starts_at"):
        points = [(words(blocker.reason), blocker.fix) for _blocks, blocker in readiness(auction, timezone.now())]
        auctions.append((auction, points[:POINTS_SHOWN], len(points[POINTS_SHOWN:])))
    return {"auctions": auctions}
