from django.urls import include, path

from . import api, pages
from .evidence.api import OwnEvidence
from .evidence.feed import JournalFeed
from .evidence.verifier_page import verifier_page

documents = [
    path("report.zip", api.Dossier.as_view(), name="api-report-zip"),
    path("report.xlsx", api.Workbook.as_view(), name="api-report-xlsx"),
    path("report.pdf", api.Report.as_view(), name="api-report-pdf"),
    path("trades.csv", api.TradesExport.as_view(), name="api-trades-csv"),
    path("trades.xlsx", api.TradesWorkbook.as_view(), name="api-trades-xlsx"),
    path("confirmation.pdf", api.Confirmation.as_view(), name="api-confirmation"),
    path("bids.csv", api.OwnBids.as_view(), name="api-own-bids"),
    path("bids.xlsx", api.OwnBidsWorkbook.as_view(), name="api-own-bids-xlsx"),
    path("receipts.json", api.OwnReceipts.as_view(), name="api-own-receipts"),
    path("evidence/", OwnEvidence.as_view(), name="api-own-evidence"),
    path("journal/", JournalFeed.as_view(), name="api-journal"),
]
urlpatterns = [
    path("api/v1/auctions/<uuid:id>/", include(documents)),
    path("reports/", pages.reports_page, name="reports"),
    path("results/", pages.results_page, name="results"),
    path("results.csv", pages.results_csv, name="results-csv"),
    path("results.xlsx", pages.results_xlsx, name="results-xlsx"),
    path("results.json", pages.results_json, name="results-json"),
    path("verify/", verifier_page, name="verify"),
]
