"""A monitor asks a process by its own address, and Prometheus cannot send any other `Host`."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

MONITORS_PATHS = ("/health/live", "/health/ready", "/metrics")  # none builds a link from the host's name
Handler = Callable[[HttpRequest], HttpResponse]


def for_monitors(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path in MONITORS_PATHS:
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return middleware
