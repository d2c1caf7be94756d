"""Reading a bid file over HTTP. It bids nothing and stores nothing."""

from collections.abc import Iterable
from typing import Any

from django.http import QueryDict
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import negotiation, parsers, serializers
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import member_of, signed_in
from ...auctions.api_input import ContractCode, Price, read
from ...auctions.errors import ERRORS
from ...market.spreadsheets.grid import Unreadable
from ...rules.prices import price_text
from .files.reader import read_file


class FileOptionsSerializer(serializers.Serializer):
    contract = ContractCode(required=False, help_text="For rows that name none. The header may then be left out too.")


class FileRowSerializer(serializers.Serializer):
    contract = ContractCode()
    price = Price()
    quantity = serializers.IntegerField()


class PassedOverSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True, help_text="Null for a whole sheet.")
    code = serializers.CharField(help_text="title, header, total, note or sheet.")
    message = serializers.CharField(help_text="The place, and why it gives no step.")


class FileRowsSerializer(serializers.Serializer):
    rows = FileRowSerializer(many=True)
    passed_over = PassedOverSerializer(many=True, required=False, help_text="Left out when nothing was passed over.")


class FileFaultSerializer(serializers.Serializer):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True, help_text="Its letter, as in a spreadsheet.")
    field = serializers.CharField(allow_blank=True)
    message = serializers.CharField(help_text="The place and the cause.")


class UnreadableFileSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    faults = FileFaultSerializer(many=True)


class NoFields(parsers.BaseParser):
    """The CSRF check looks for a form's fields in the body, and must neither consume nor refuse the file."""

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        return QueryDict()


class WhateverTheHeadersSay(negotiation.DefaultContentNegotiation):
    def select_parser(self, request: Request, parsers: Iterable[parsers.BaseParser]) -> parsers.BaseParser:
        return NoFields()

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return JSONRenderer(), JSONRenderer.media_type


class BidFiles(APIView):
    content_negotiation_class = WhateverTheHeadersSay

    @extend_schema(
        request={"application/octet-stream": OpenApiTypes.BINARY},
        parameters=[FileOptionsSerializer],
        responses={200: FileRowsSerializer, 422: UnreadableFileSerializer, **ERRORS},
    )
    def post(self, request: Request) -> Response:
        """Read a supply curve from a CSV or XLSX file, which is the whole body. Nothing is bid."""
        member_of(signed_in(request))
        contract = read(FileOptionsSerializer, request.query_params.dict()).get("contract")
        try:
            reading = read_file(request.body, contract)
        except Unreadable as refusal:
            faults = [
                {"row": fault.row, "column": fault.letter, "field": fault.field, "message": fault.message}
                for fault in refusal.faults
            ]
            return Response({"code": "unreadable_file", "detail": str(refusal), "faults": faults}, status=422)
        answer = {"rows": [{**vars(row), "price": price_text(row.price)} for row in reading.rows]}
        if reading.passed_over:
            answer["passed_over"] = [
                {"row": passed.row, "code": passed.code, "message": passed.message} for passed in reading.passed_over
            ]
        return Response(answer)
