from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from .keys import published_keys


@require_safe
def public_key(request: HttpRequest) -> HttpResponse:
    return HttpResponse(published_keys(), content_type="application/x-pem-file")
