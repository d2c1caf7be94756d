"""The public calendar."""

from calendar import monthrange
from datetime import date
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from ..rules.calendar import DAY, Calendar, is_weekday, market_date
from ..rules.contracts import YEARS, Contract, Maturity, parse_contract
from ..rules.reasons import BadValue
from ..rules.session import hours_on, session_on
from .models import ChangedHours, Closure, trading_calendar
from .session_api import contract_facts
from .wording import words


@require_safe
def calendar_page(request: HttpRequest) -> HttpResponse:
    today, calendar = market_date(timezone.now()), trading_calendar()
    first = _month(request.GET["month"]) if "month" in request.GET else today.replace(day=1)
    days = [first + DAY * offset for offset in range(monthrange(first.year, first.month)[1])]
    closures = dict(Closure.objects.filter(day__in=days).values_list("day", "reason"))
    changes = {one.day: one for one in ChangedHours.objects.filter(day__in=days)}
    expiring = _expiring(days, calendar)
    rows = [
        {
            "day": day,
            "hours": hours_on(day, calendar) if calendar.is_trading_day(day) else None,
            "zone": timezone.localtime(session_on(day, calendar).continuous).tzname(),
            "closed_for": closures.get(day, _("TARGET holiday")),
            "change": changes.get(day),
            "expiring": expiring.get(day, []),
        }
        for day in filter(is_weekday, days)
    ]
    earlier, later = (day if day.year in YEARS else None for day in (first - DAY, days[-1] + DAY))
    context = {"rows": rows, "month": first, "earlier": earlier, "later": later, "today": today}
    coming = ChangedHours.objects.filter(day__gte=today).order_by("day")
    looked_up = _look_up(request.GET.get("contract", ""), calendar)
    return render(request, "market/session_calendar.html", {**context, "coming_changes": coming, **looked_up})


def _month(text: str) -> date:
    try:
        first = date.fromisoformat(f"{text}-01")
    except ValueError:
        raise Http404 from None
    if first.year not in YEARS:
        raise Http404
    return first.replace(day=1)


def _expiring(days: list[date], calendar: Calendar) -> dict[date, list[str]]:
    """The weeks, months, quarters and years whose last trading day may be among these days."""
    next_month = days[-1] + DAY
    mondays = [day for day in (days[0] + DAY * offset for offset in range(40)) if day.weekday() == 0]
    periods = [(Maturity.WEEK, monday) for monday in mondays] + [(Maturity.MONTH, next_month)]
    periods += [(Maturity.QUARTER, next_month)] if next_month.month % 3 == 1 else []
    periods += [(Maturity.YEAR, next_month)] if next_month.month == 1 else []
    found: dict[date, list[str]] = {}
    for maturity, start in periods:
        contract = Contract("FPB", maturity, start)
        found.setdefault(contract.last_trading_day(calendar), []).append(contract.code.removeprefix("FPB "))
    return found


def _look_up(code: str, calendar: Calendar) -> dict[str, Any]:
    try:
        return {"code": code, "contract": contract_facts(parse_contract(code), calendar) if code else None}
    except BadValue as error:
        return {"code": code, "contract_error": words(error)}
