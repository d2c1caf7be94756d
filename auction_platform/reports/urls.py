from django.urls import include, path

from . import api

documents = [
    path("report.zip", api.Dossier.as_view(), name="api-report-zip"),
]
urlpatterns = [path("api/v1/auctions/<uuid:id>/", include(documents))]
