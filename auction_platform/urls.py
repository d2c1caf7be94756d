from django.contrib import admin
from django.urls import include, path
from django.views.i18n import JavaScriptCatalog
from drf_spectacular.views import SpectacularJSONAPIView

from .journal.pages import public_key

urlpatterns = [
    path("", include("auction_platform.auctions.urls")),
    path("", include("auction_platform.cur.urls")),
    path("", include("auction_platform.access.urls")),
    path("", include("auction_platform.practice.urls")),
    path("", include("auction_platform.market.session_urls")),
    path("", include("auction_platform.cur.desk.urls")),
    path("", include("auction_platform.call.urls")),
    path("", include("auction_platform.reports.urls")),
    path("", include("auction_platform.live.monitoring.probes")),
    path("", include("auction_platform.hosting.pages")),
    path("admin/", admin.site.urls),
    path("api/v1/schema/", SpectacularJSONAPIView.as_view(), name="api-schema"),
    path("public-key.pem", public_key, name="public-key"),
    path("texts.js", JavaScriptCatalog.as_view(), name="texts"),
]
handler404 = "auction_platform.auctions.errors.not_found"
