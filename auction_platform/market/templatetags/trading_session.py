"""The session's phase, for the site's header."""

from django import template
from django.db import Error as DatabaseError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...rules.session import SessionPhase, phase_at
from ..models import trading_calendar

register = template.Library()
LABELS = {
    SessionPhase.CLOSED: _("Market closed"),
    SessionPhase.PRE_TRADING: _("Pre-trading"),
    SessionPhase.CONTINUOUS: _("Continuous trading"),
    SessionPhase.PRE_CLOSE: _("Pre-close"),
}


@register.simple_tag(takes_context=True)
def session_phase(context: template.Context) -> str:
    """Empty on the error pages that are shown without a request or without the database."""
    if "request" not in context:
        return ""
    try:
        return str(LABELS[phase_at(timezone.now(), trading_calendar())])
    except DatabaseError:
        return ""
