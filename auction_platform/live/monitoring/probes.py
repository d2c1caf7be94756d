"""Routes for a proxy, a container runtime and Prometheus."""

from django.conf import settings
from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import path
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from ...rules.outages import TOLERATED_OUTAGE
from ..models import Uptime
from .fitness import fitness
from .heartbeat import process_name
from .metrics import registry


@require_safe
def live(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"live": True})


@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    """Whether this process can store a bid. It can without Redis or a worker."""
    try:
        recent = Uptime.objects.filter(process=process_name(), beat_at__gte=timezone.now() - TOLERATED_OUTAGE)
        database, beating = True, recent.exists()
    except DatabaseError:
        database = beating = False
    if fitness.fault:
        return JsonResponse({"ready": False, "database": database, "fault": fitness.fault}, status=503)
    return JsonResponse({"ready": beating, "database": database}, status=200 if beating else 503)


@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    """Closed to members, since the counts move when rivals bid."""
    given = request.headers.get("Authorization", "")
    has_token = settings.METRICS_TOKEN and constant_time_compare(given, f"Bearer {settings.METRICS_TOKEN}")
    if not has_token and not getattr(request.user, "is_operator", False):
        return HttpResponse("This needs METRICS_TOKEN as a bearer token.\n", "text/plain", status=403)
    return HttpResponse(generate_latest(registry), CONTENT_TYPE_LATEST)


urlpatterns = [
    path("health/live", live, name="health-live"),
    path("health/ready", ready, name="health-ready"),
    path("metrics", metrics, name="metrics"),
]
