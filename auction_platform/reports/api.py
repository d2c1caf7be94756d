"""An auction's documents. Each download is journalled first, and then built outside the auction's lock."""

import json
from abc import ABC, abstractmethod
from typing import Any, ClassVar
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.exceptions import PermissionDenied
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.views import APIView

from ..access.authentication import member_of, signed_in
from ..auctions.errors import ERRORS, ErrorSerializer
from ..auctions.kinds import Viewer, find
from ..auctions.models import Auction
from ..journal.keys import published_keys, signing_key
from ..market.models import Trade, User
from .dossier import dossier
from .downloads import overseers_record, record_download
from .evidence.issuing import member_file, own_receipts
from .kinds import KINDS, all_tables, departures_in
from .pdf.report import report
from .pdf.trades import confirmation
from .record import Json
from .shared_tables import TRADE_COLUMNS
from .table_files import csv_lines
from .tables import Table
from .workbook import workbook

CONTENT_TYPES = {
    "zip": "application/zip",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "pdf": "application/pdf",
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
}


def attachment(content: bytes, filename: str) -> HttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return HttpResponse(content, CONTENT_TYPES[filename.rpartition(".")[2]], headers=headers)


def table_file(table: Table, filename: str, practice: bool = False) -> bytes:
    if filename.endswith(".xlsx"):
        return workbook({table.name: table}, practice)
    return b"".join(csv_lines(table))


class AnyAccept(DefaultContentNegotiation):
    """The address says which format is wanted. An error is JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Download(APIView, ABC):
    content_negotiation_class: Any = AnyAccept
    document: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if hasattr(cls, "document"):
            media_type = CONTENT_TYPES[cls.document.rpartition(".")[2]].partition(";")[0]
            body = OpenApiTypes.OBJECT if media_type == "application/json" else OpenApiTypes.BINARY
            responses: dict[Any, Any] = {(200, media_type): body, 429: ErrorSerializer, **ERRORS}
            name = f"auctions_{cls.document.replace('.', '_')}"
            extend_schema_view(get=extend_schema(operation_id=name, responses=responses))(cls)

    def check(self, user: User) -> None:
        if not Viewer.of(user).oversees:
            raise PermissionDenied(_("Only the operator and the regulator can download this."))

    @abstractmethod
    def build(self, auction: Auction, user: User) -> bytes: ...

    def get(self, request: Request, id: UUID) -> HttpResponse:
        user = signed_in(request)
        auction = find(Auction, user, id)
        self.check(user)
        record_download(auction, user, self.document)
        prefix = "practice" if auction.practice else "auction"
        return attachment(self.build(auction, user), f"{prefix}-{str(id)[:8]}-{self.document}")


class Dossier(Download):
    """The journal and every table, as CSV and JSON, with a signed manifest. `auction-platform verify` checks it."""

    document = "report.zip"

    def build(self, auction: Auction, user: User) -> bytes:
        record = overseers_record(auction)
        return dossier(record, all_tables(record), signing_key(), published_keys())


class Workbook(Download):
    """The dossier's tables, a sheet for each."""

    document = "report.xlsx"

    def build(self, auction: Auction, user: User) -> bytes:
        return workbook(all_tables(overseers_record(auction)), auction.practice)


class Report(Download):
    """The report for the regulator, in the language that the request asks for."""

    document = "report.pdf"

    def build(self, auction: Auction, user: User) -> bytes:
        record = overseers_record(auction)
        return report(all_tables(record), departures_in(record))


class TableDownload(Download, ABC):
    # One table, as CSV for programs or as XLSX, which opens the same way in every country.

    @abstractmethod
    def table(self, auction: Auction, user: User) -> Table: ...

    def build(self, auction: Auction, user: User) -> bytes:
        return table_file(self.table(auction, user), self.document, auction.practice)


class TradesExport(TableDownload):
    """The auction's trades, for registration. There are none until it has ended."""

    document = "trades.csv"

    def table(self, auction: Auction, user: User) -> Table:
        trades = _listed(Trade.objects.filter(auction_id=auction.pk))
        rows = ({**trade, "auction": str(auction.pk)} for trade in trades)
        return Table.of("trades", f"{TRADE_COLUMNS} auction", rows)


class TradesWorkbook(TradesExport):
    """The table of trades.csv, for a spreadsheet."""

    document = "trades.xlsx"


class MemberDownload(Download, ABC):
    """Nothing in these may move with a rival's activity."""

    def check(self, user: User) -> None:
        member_of(user)


class Confirmation(MemberDownload):
    """The confirmation of the member's own trades."""

    document = "confirmation.pdf"

    def build(self, auction: Auction, user: User) -> bytes:
        member = member_of(user)
        return confirmation(auction, member, _listed(member.trades.filter(auction_id=auction.pk)))


class OwnBids(MemberDownload, TableDownload):
    """Every bid of the member's, accepted or not."""

    document = "bids.csv"

    def table(self, auction: Auction, user: User) -> Table:
        return KINDS[auction.kind].own_bids(own_receipts(auction, member_of(user)))


class OwnBidsWorkbook(OwnBids):
    """The table of bids.csv, for a spreadsheet."""

    document = "bids.xlsx"


class OwnReceipts(MemberDownload):
    """The member's signed receipts, checkpoints and statements so far, for `auction-platform verify --receipt`."""

    document = "receipts.json"

    def build(self, auction: Auction, user: User) -> bytes:
        return json.dumps(member_file(auction, member_of(user)), indent=1, sort_keys=True).encode()


def _listed(trades: QuerySet[Trade]) -> list[Json]:
    ordered = trades.select_related("member", "account").order_by("contract", "side", "member__code")
    return [trade.as_json() for trade in ordered]
