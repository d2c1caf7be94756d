"""Reading a request strictly: nothing is coerced, and an unknown key is an error."""

import json
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cache
from typing import IO, Any

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError

from ..market.wording import words
from ..rules.contracts import YEARS, parse_contract
from ..rules.document import RepeatedKey, unique_keys
from ..rules.limits import MAX_QUANTITY
from ..rules.prices import parse_price, parse_tick_price
from ..rules.reasons import BadValue, excerpt

MAX_REASON_LENGTH = 1000


class StrictJSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            return json.loads(stream.read(), object_pairs_hook=unique_keys)
        except json.JSONDecodeError as error:
            place = {"line": error.lineno, "column": error.colno, "cause": error.msg}
            raise ParseError(_("The body is not JSON: line %(line)s, column %(column)s: %(cause)s.") % place) from None
        except RepeatedKey as error:
            raise ParseError(_("The key “%(key)s” appears twice in one object.") % {"key": error.key}) from None
        except (ValueError, RecursionError):
            raise ParseError(_("The body is not UTF-8 JSON of a sensible depth and size.")) from None


class StrictSerializer(serializers.Serializer):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise serializers.ValidationError({excerpt(key): [_("This key is unknown.")] for key in unknown[:20]})
        return super().to_internal_value(data)


class Whole(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        if type(data) is not int:
            raise serializers.ValidationError(_("This must be a whole number, without quotes or a decimal point."))
        return data


class Quantity(Whole):
    def __init__(self, min_value: int = -MAX_QUANTITY, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=MAX_QUANTITY, **options)


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            raise serializers.ValidationError(_("This must be true or false."))
        return data


class Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        if options.get("default") == "":  # a generated client sends the default, where a person leaves the key out
            options["allow_blank"] = True
        super().__init__(**options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            raise serializers.ValidationError(_("This must be a text in quotes."))
        return super().to_internal_value(data)


class OneOf(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.choices:
            raise serializers.ValidationError(_("This must be one of: %s.") % ", ".join(self.choices))
        return data


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value)
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None or moment.year not in YEARS:
            example = '"2027-03-18T10:30:00+01:00"'
            raise serializers.ValidationError(_("This must be a time in this century, with its offset: %s.") % example)
        return moment


@extend_schema_field({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "example": "57.25"})
class Price(serializers.Field):
    def __init__(self, *, on_tick: bool = True, **options: Any) -> None:
        super().__init__(**options)
        self.parse = parse_tick_price if on_tick else parse_price

    def to_internal_value(self, data: Any) -> Decimal:
        if not isinstance(data, str):
            raise serializers.ValidationError(_('This must be a price in quotes, such as "57.25".'))
        try:
            return self.parse(data)
        except BadValue as error:
            raise serializers.ValidationError(words(error)) from None


@extend_schema_field({"type": "string", "example": "FPB YR-28"})
class ContractCode(Text):
    def to_internal_value(self, data: Any) -> str:
        try:
            return parse_contract(super().to_internal_value(data)).code
        except BadValue as error:
            raise serializers.ValidationError(words(error)) from None


def read(serializer: type[serializers.Serializer], data: Any) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise ParseError(_("The body must be a JSON object."))
    # As a plain dict, or an empty body would be read as a form, where a missing flag means false.
    return dict(_reader(serializer, get_language()).run_validation(dict(data)))


@cache
def _reader(serializer: type[serializers.Serializer], language: str) -> serializers.Serializer:
    """Building the fields costs more than using them. They remember some messages, so each language has its own."""
    return serializer()
