"""Gives every page the site's name, logo and desk."""

from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from .models import SiteIdentity


def site_identity(request: HttpRequest) -> dict[str, object]:
    return {"identity": SimpleLazyObject(SiteIdentity.current)}
