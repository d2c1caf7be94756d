"""The public routes for contracts and the trading session."""

import re
from datetime import date, datetime

from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import permissions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..rules.calendar import Calendar, market_date
from ..rules.contracts import YEARS, Contract, parse_contract
from ..rules.reasons import BadValue
from ..rules.session import SessionPhase, phase_at, session_on, trade_and_clearing_dates, trading_ends
from .models import trading_calendar
from .wording import words

# In a query a "+" that was not escaped arrives as a space.
_LOST_PLUS = re.compile(r"(?<=[0-9]) (?=[0-9]{2}(:?[0-9]{2})?$)")


class ContractSerializer(serializers.Serializer):
    code = serializers.CharField()
    first_delivery_day = serializers.DateField()
    last_delivery_day = serializers.DateField()
    hours = serializers.IntegerField()
    last_trading_day = serializers.DateField()
    trading_ends_at = serializers.DateTimeField()


class SessionHoursSerializer(serializers.Serializer):
    pre_trading = serializers.DateTimeField()
    continuous = serializers.DateTimeField()
    pre_close = serializers.DateTimeField()
    close = serializers.DateTimeField()


class TradingSessionSerializer(serializers.Serializer):
    phase = serializers.ChoiceField([phase.value for phase in SessionPhase])
    at = serializers.DateTimeField()
    hours = SessionHoursSerializer(allow_null=True, help_text="When that day's phases start, if it is a trading day.")
    clearing_date = serializers.DateField(allow_null=True, help_text="Of a deal at that time, unless closed.")


def contract_facts(contract: Contract, calendar: Calendar) -> dict[str, str | int | date]:
    return {
        "code": contract.code,
        "first_delivery_day": contract.delivery_days[0],
        "last_delivery_day": contract.delivery_days[-1],
        "hours": contract.hours,
        "last_trading_day": contract.last_trading_day(calendar),
        "trading_ends_at": trading_ends(contract, calendar),
    }


def find_contract(code: str) -> Contract:
    try:
        return parse_contract(code)
    except BadValue as error:
        raise Http404(words(error)) from None


def asked_time(request: Request) -> datetime:
    if (text := request.query_params.get("at")) is None:
        return timezone.now()
    try:
        moment = datetime.fromisoformat(_LOST_PLUS.sub("+", text))
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None or moment.year not in YEARS:
        cause = _("This must be a time in this century, with its offset: %s.") % "2027-03-18T10:30:00+01:00"
        raise serializers.ValidationError({"at": [cause]})
    return moment


AT = OpenApiParameter("at", datetime, description="With its offset. Now, unless given.")


class PublicView(APIView):
    authentication_classes = ()
    permission_classes = (permissions.AllowAny,)


class OneContract(PublicView):
    @extend_schema(responses={200: ContractSerializer, 404: dict})
    def get(self, request: Request, code: str) -> Response:
        """Any well-formed code, in any letter case, past ones too."""
        return Response(ContractSerializer(contract_facts(find_contract(code), trading_calendar())).data)


class TradingSession(PublicView):
    @extend_schema(parameters=[AT], responses={200: TradingSessionSerializer, 400: dict})
    def get(self, request: Request) -> Response:
        """The session's phase at a time."""
        at, calendar = asked_time(request), trading_calendar()
        day, phase = market_date(at), phase_at(at, calendar)
        session = {
            "phase": phase.value,
            "at": at,
            "hours": session_on(day, calendar) if calendar.is_trading_day(day) else None,
            "clearing_date": None if phase is SessionPhase.CLOSED else trade_and_clearing_dates(at, calendar)[1],
        }
        return Response(TradingSessionSerializer(session).data)
