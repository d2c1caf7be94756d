from typing import Any

from django import template

from ...market.models import User
from .. import approvals
from ..approval_pages import Shown
from ..record import describe_linked
from ..roster import holders

register = template.Library()
register.filter("described", describe_linked)


@register.inclusion_tag("access/waiting.html", takes_context=True)
def waiting_requests(context: template.Context, come_back_to: str = "") -> dict[str, Any]:
    user: User = context["user"]
    requests = [Shown.to(user, approval) for approval in approvals.waiting(approvals.visible_to(user))]
    return {"requests": requests, "come_back_to": come_back_to, "user": user}


@register.inclusion_tag("access/new_overseers.html")
def new_overseers() -> dict[str, Any]:
    """An operator could have made one of these before the announcement, when nothing had to wait."""
    return {"holders": [holder for holder in holders([], with_overseers=True) if holder.recent_hands]}
