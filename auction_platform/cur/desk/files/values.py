"""A cell as a contract, a price or a quantity. Nothing is rounded or guessed."""

import re
from decimal import Decimal

from ....market.spreadsheets.grid import Figure
from ....rules.contracts import parse_contract
from ....rules.limits import MAX_QUANTITY
from ....rules.prices import TICK, on_tick, parse_price
from ....rules.reasons import BadValue, excerpt, gettext_noop

Value = str | Figure
RESIDUE = Decimal("1e-9")  # what binary arithmetic leaves in a workbook's number, and nobody types

_EUROS = re.compile(r"(?:^|(?<=^-))(?:€|eur) ?| ?(?:€|euros?|eur)(?: ?/ ?mwh)?$", re.IGNORECASE)
_MEGAWATTS = re.compile(r" ?mw$", re.IGNORECASE)
_PRICE_UNIT = re.compile(r"(?:€|euros?|eur)?(?: ?(?:/|per|por) ?mwh)?", re.IGNORECASE)
_QUANTITY_UNIT = re.compile(r"(?:mw|lot(?:e?s|e)?|contracts?|contratos?|un(?:its?|id|idades)?)?", re.IGNORECASE)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = re.compile(r"(?P<whole>[+-]?[0-9]{1,15})(?:[.,](?P<fraction>[0-9]{1,20}))?")
_SCIENTIFIC = re.compile(r"-?[0-9][.,][0-9]{1,20}E[+-]?[0-9]{1,2}", re.IGNORECASE)
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9][0-9]{0,2}(?P<mark>[ .,'’])[0-9]{3}(?:(?P=mark)[0-9]{3}){0,3})"
    r"(?:(?!(?P=mark))[.,](?P<fraction>[0-9]{1,20}))?"
)


def without_unit(text: str) -> str:
    return _MEGAWATTS.sub("", _EUROS.sub("", text))


def read_contract(value: Value) -> str:
    return parse_contract(str(value)).code


def read_price(value: Value) -> Decimal:
    _require_unit(value, _PRICE_UNIT)
    price = _number(value, _EUROS)
    if not on_tick(price):
        raise BadValue(gettext_noop("The price “%(value)s” has more than two decimals."), value=excerpt(str(value)))
    return parse_price(f"{price:.2f}")


def read_quantity(value: Value) -> int:
    _require_unit(value, _QUANTITY_UNIT)
    quantity = _number(value, _MEGAWATTS)
    if quantity != quantity.to_integral_value() or not 1 <= quantity <= MAX_QUANTITY:
        text = gettext_noop("The quantity “%(value)s” is not a whole number of contracts from 1 to a million.")
        raise BadValue(text, value=excerpt(str(value)))
    return int(quantity)


def _require_unit(value: Value, expected: re.Pattern[str]) -> None:
    if isinstance(value, Figure) and not expected.fullmatch(value.unit):
        cause = gettext_noop(
            "This cell's format shows “%(value)s”. Prices must be in €/MWh, and quantities in contracts of 1 MW."
        )
        raise BadValue(cause, value=excerpt(value.unit))


def _number(value: Value, unit: re.Pattern[str]) -> Decimal:
    if isinstance(value, str):
        text = unit.sub("", value)
        if _EITHER_WAY.fullmatch(text):
            cause = gettext_noop(
                "“%(value)s” could be thousands or three decimals. Use no thousands mark, and two decimals at most."
            )
            raise BadValue(cause, value=value)
        if match := _PLAIN.fullmatch(text) or _GROUPED.fullmatch(text):
            return Decimal(f"{re.sub('[^-0-9]', '', match['whole'])}.{match['fraction'] or 0}")
        # Only with digits down to the cent: a spreadsheet that shows 1.06E+03 has rounded it.
        if _SCIENTIFIC.fullmatch(text) and int((exact := Decimal(text.replace(",", "."))).as_tuple().exponent) <= -2:
            return exact
    elif abs(value.value) < 1e15:
        stored = Decimal(repr(value.value))
        nearest = stored.quantize(TICK)
        return nearest if abs(stored - nearest) < RESIDUE else stored
    raise BadValue(gettext_noop("“%(value)s” is not a plain number."), value=excerpt(str(value)))
