"""One shape for every API error, and a calm answer while the database is down."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _
from django.views import defaults
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from ..market.wording import words
from ..rules.reasons import Reason
from .clock import WRONG_CLOCK, ClockDisagrees
from .refusals import Invalid, Refused
from .schema import ShapeSerializer
from .shapes import ReasonView

logger = logging.getLogger(__name__)
MAX_ERRORS_SHOWN = 50


class ReasonSerializer(ShapeSerializer):
    shape = ReasonView


class FieldErrorSerializer(serializers.Serializer):
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    reasons = ReasonSerializer(many=True, required=False)


class MalformedSerializer(ErrorSerializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        # Not declared in the class, where `errors` is the serializer's own.
        return {**super().get_fields(), "errors": FieldErrorSerializer(many=True, required=False)}


ERRORS = {400: MalformedSerializer, **dict.fromkeys((401, 403, 404, 409, 413, 415, 503), ErrorSerializer)}


def reason_view(reason: Reason) -> ReasonView:
    return {"code": reason.code, "rule": reason.rule, "message": words(reason), "field": reason.field}


def api_error(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(field_errors(error.detail))
    if isinstance(error, Invalid):
        shown = Invalid(error.errors[:MAX_ERRORS_SHOWN])
        errors = [{"field": field, "message": message} for field, message in shown.errors]
        return Response({"code": "invalid", "detail": str(shown), "errors": errors}, status=400)
    if isinstance(error, Refused):
        reasons = [reason_view(reason) for reason in error.reasons]
        reasons = reasons or [{"code": error.code, "rule": "", "message": error.message, "field": ""}]
        return Response({"code": error.code, "detail": error.message, "reasons": reasons}, status=409)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = {"code": detail.code, "detail": detail}
    return response


def field_errors(detail: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(detail, Mapping):
        for key, inner in detail.items():
            step = "" if key == "non_field_errors" else f"[{key}]" if isinstance(key, int) else f".{key}"
            yield from field_errors(inner, path + step)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from field_errors(inner, path if isinstance(inner, str) else f"{path}[{index}]")
    else:
        yield path.removeprefix("."), str(detail)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"code": "not_found", "detail": _("There is no such route.")}, status=404)
    return defaults.page_not_found(request, exception)


class DatabaseDownMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, OperationalError | InterfaceError):
            return None
        if isinstance(error, ClockDisagrees):
            detail = str(WRONG_CLOCK)
        else:
            logger.error("The database did not answer: %s", type(error).__name__)
            detail = _("The database cannot be reached, so nothing is confirmed. Try again in a moment.")
        headers = {"Retry-After": "1"}
        if request.path.startswith("/api/"):
            return JsonResponse({"code": "unavailable", "detail": detail}, status=503, headers=headers)
        return HttpResponse(render_to_string("500.html", {"detail": detail}), status=503, headers=headers)
