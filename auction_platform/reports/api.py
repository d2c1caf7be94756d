"""An auction's documents. Each download is journalled first, and then built outside the auction's lock."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar
from uuid import UUID

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import PermissionDenied
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.views import APIView

from ..auctions.errors import ERRORS, ErrorSerializer
from ..auctions.kinds import Viewer, find
from ..auctions.models import Auction
from ..journal.keys import published_keys, signing_key
from ..market.authentication import signed_in
from ..market.models import User
from .dossier import dossier
from .downloads import overseers_record, record_download
from .kinds import all_tables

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
            extend_schema(operation_id=f"auctions_{cls.document.replace('.', '_')}", responses=responses)(cls)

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
