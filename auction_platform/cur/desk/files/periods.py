"""Whether a text speaks of a contract's delivery period or of another, as traders write periods."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from ....rules.calendar import DAY
from ....rules.contracts import PORTUGUESE_PRODUCTS, Contract, Maturity
from .spelling import LINKING, plain, vocabulary, words_of


class Names(Enum):
    NO_LOT = auto()
    THIS_LOT = auto()
    ANOTHER_LOT = auto()


_MONTH_NAMES = (
    "jan january janeiro ene enero",
    "feb february fev fevereiro febrero",
    "mar march marco marzo",
    "apr april abr abril",
    "may mai maio mayo",
    "jun june junho junio",
    "jul july julho julio",
    "aug august ago agosto",
    "sep sept september set setembro septiembre",
    "oct october out outubro octubre",
    "nov november novembro noviembre",
    "dec december dez dezembro dic diciembre",
)
_ORDINALS = ("first primeiro primer", "second segundo", "third terceiro tercer", "fourth quarto cuarto")
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_NUMBERS = _MONTHS | {name: number for number, names in enumerate(_ORDINALS, 1) for name in names.split()}

_GAP = r"[ ./'_-]{0,3}(?:(?:de|del|of) )?"
_YEAR = r"(?P<year>(?:20)?[0-9]{2})"
_FULL_YEAR = r"(?P<year>20[2-9][0-9])"
_MONTH = f"(?P<number>{'|'.join(_MONTHS)})"
_NTH = rf"(?P<number>[1-4]|{'|'.join(' '.join(_ORDINALS).split())})\.?(?:o|er|st|nd|rd|th)?"
_QUARTER = "(?:q|qtr|quarter|trim|trimestre)"


def _patterns(*spellings: tuple[Maturity | None, str]) -> list[tuple[Maturity | None, re.Pattern[str]]]:
    return [(maturity, re.compile(f"(?<![a-z0-9])(?:{pattern})(?![a-z0-9])")) for maturity, pattern in spellings]


# These name a delivery period wherever they stand. None is a period that no code names for certain.
_PERIODS = _patterns(
    (Maturity.DAY, f"d (?:mo|tu|we|th|fr|sa|su)(?P<day>[0-9]{{2}}){_MONTH}-{_YEAR}"),
    (Maturity.WEEKEND, f"we (?P<day>[0-9]{{2}}){_MONTH}-{_YEAR}"),
    (Maturity.QUARTER, f"{_FULL_YEAR}{_GAP}[qt](?P<number>[1-4])"),
    (Maturity.QUARTER, f"(?:{_QUARTER}|t) ?0?(?P<number>[1-4]){_GAP}{_YEAR}"),
    (Maturity.QUARTER, f"{_NTH} ?(?:{_QUARTER}|t){_GAP}{_YEAR}"),
    (Maturity.QUARTER, f"{_QUARTER} ?(?P<number>[1-4])"),
    (Maturity.QUARTER, f"{_NTH} ?{_QUARTER}"),
    (Maturity.WEEK, f"(?:wk|w|week|sem|semana) ?(?P<number>[0-9]{{1,2}})(?:{_GAP}{_YEAR})?"),
    (Maturity.MONTH, f"(?:m|month|mes){_GAP}{_MONTH}{_GAP}{_YEAR}"),
    (Maturity.MONTH, f"m(?P<number>0?[1-9]|1[0-2])[ /-]{_YEAR}"),
    (Maturity.YEAR, f"(?:cal|calendar|calendario|cy|y|yr|year|ano|anual|annual){_GAP}{_YEAR}"),
    (None, r"(?:cal|yr|y|q|m) ?\+ ?[0-9]"),
    (None, f"(?:[hs][12]|[12][hs])[ /-]{_YEAR}|(?:[12]\\.?(?:o|er)? ?)?semestre"),
    (None, f"(?:win|winter|summer|inverno|verao|invierno|verano){_GAP}{_YEAR}"),
)
# These do so only in a cell that says nothing else, since a title may give the month of the auction.
_BARE_PERIODS = _patterns(
    (Maturity.MONTH, f"{_MONTH}{_GAP}{_YEAR}"),
    (Maturity.MONTH, f"(?P<number>0?[1-9]|1[0-2])[/-]{_FULL_YEAR}"),
    (Maturity.MONTH, f"{_FULL_YEAR}[/m-](?P<number>0[1-9]|1[0-2])"),
    (Maturity.MONTH, _MONTH),
    (Maturity.YEAR, _FULL_YEAR),
)
_MONTH_RANGE = re.compile(
    f"(?<![a-z0-9])({'|'.join(_MONTHS)})(?: ?[-/] ?| a | to )({'|'.join(_MONTHS)}){_GAP}{_YEAR}(?![a-z0-9])"
)
_DATES = re.compile(r"(?<![0-9])([0-9]{1,4})[./-]([0-9]{1,2})[./-]([0-9]{2,4})(?![0-9])(?:[ t]00:00(?::00)?)?")

_PRODUCTS = vocabulary("fpb fpk ftb ftk")
_BASE = vocabulary("base baseload")
_PEAK = vocabulary("peak peakload pico ponta punta")
_PORTUGAL = vocabulary("pt ptel portugal")
_SPAIN = vocabulary("es spel spain espanha espana")
_QUALIFIERS = _PRODUCTS | _BASE | _PEAK | _PORTUGAL | _SPAIN
_BESIDE_A_PERIOD = LINKING | vocabulary(
    "curve curva bids ofertas lot lote delivery entrega period periodo contract contrato product produto producto"
    " load carga zone zona from desde ate hasta"
)


@lru_cache(maxsize=1024)
def lot_named(text: str, contract: Contract) -> Names:
    text = re.sub(r"\b(f[pt][bk])", r"\1 ", plain(text))  # as in "FPBYR28"
    months = contract.start.month, (contract.end - DAY).month, contract.start.year % 100
    ranges = [(_MONTHS[first], _MONTHS[last], int(year) % 100) for first, last, year in _MONTH_RANGE.findall(text)]
    rest, fits = _take_periods(_MONTH_RANGE.sub(" ", text), _PERIODS, contract)
    fits += [written == months for written in ranges]
    # An earlier year may be the auction's, but a later one can only be a delivery's.
    fits += [False for year in re.findall(rf"\b{_FULL_YEAR}\b", rest) if int(year) > (contract.end - DAY).year]
    without_bare, bare_fits = _take_periods(rest, _BARE_PERIODS, contract)
    says_nothing_else = words_of(without_bare) <= _QUALIFIERS | _BESIDE_A_PERIOD
    if says_nothing_else:
        fits += bare_fits
    words = words_of(rest)
    if fits or says_nothing_else:
        fits += _qualifiers_fit(words, contract)
    fits += [product.upper() == contract.product for product in words & _PRODUCTS]
    return _verdict(fits)


def lot_dated(text: str, contract: Contract) -> Names:
    """For a text that is known to give delivery days: each must be the contract's first or last."""
    bounds = {(day.year % 100, day.month, day.day) for day in (contract.start, contract.end - DAY)}
    fits = []
    for first, second, third in _DATES.findall(plain(text)):
        if len(first) == 4:
            readings = {(int(first) % 100, int(second), int(third))}
        else:
            readings = {(int(third) % 100, int(second), int(first)), (int(third) % 100, int(first), int(second))}
        fits.append(bool(readings & bounds))
    return _verdict(fits)


def _verdict(fits: list[bool]) -> Names:
    if not fits:
        return Names.NO_LOT
    if all(fits):
        return Names.THIS_LOT
    return Names.ANOTHER_LOT


def _take_periods(
    text: str, patterns: list[tuple[Maturity | None, re.Pattern[str]]], contract: Contract
) -> tuple[str, list[bool]]:
    """The text without its periods, and whether each is the contract's."""
    fits = []
    for maturity, pattern in patterns:
        for match in pattern.finditer(text):
            fits.append(maturity is contract.maturity and _is_period_of(contract, match.groupdict()))
        text = pattern.sub(" ", text)
    return text, fits


def _is_period_of(contract: Contract, written: dict[str, str | None]) -> bool:
    start = contract.start
    year, number = start.year, start.month
    if contract.maturity is Maturity.WEEK:
        year, number, _weekday = start.isocalendar()
    elif contract.maturity is Maturity.QUARTER:
        number = (start.month + 2) // 3
    expected = {"year": year % 100, "number": number, "day": start.day}
    return all((_NUMBERS.get(text) or int(text) % 100) == expected[part] for part, text in written.items() if text)


def _qualifiers_fit(words: frozenset[str], contract: Contract) -> Iterator[bool]:
    in_portugal = contract.product in PORTUGUESE_PRODUCTS
    truths = {_PEAK: contract.is_peak, _BASE: not contract.is_peak, _PORTUGAL: in_portugal, _SPAIN: not in_portugal}
    for spellings, holds in truths.items():
        if words & spellings:
            yield holds
