"""Numbers, times and the rules' texts as a person reads them, in the active language."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date as Day
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from django.utils import formats
from django.utils.translation import gettext

from ..rules.calendar import CENTRAL_EUROPE
from ..rules.reasons import BadValue, Reason

LISBON = ZoneInfo("Europe/Lisbon")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")
_DAY = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9]")
_TIME = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]+\+00:00")


def number(value: Decimal | int | str) -> str:
    return formats.number_format(Decimal(value), force_grouping=True)


def moment(value: datetime | str, *, date: bool = True, seconds: bool = False) -> str:
    """Every time names its zone, because Lisbon is an hour behind the market."""
    local = (datetime.fromisoformat(value) if isinstance(value, str) else value).astimezone(CENTRAL_EUROPE)
    clock = local.strftime("%H:%M:%S %Z" if seconds else "%H:%M %Z")
    return f"{formats.date_format(local, gettext('j M Y'))}, {clock}" if date else clock


def deadline(value: datetime | str) -> str:
    """With Lisbon's time beside it."""
    instant = datetime.fromisoformat(value) if isinstance(value, str) else value
    in_lisbon = instant.astimezone(LISBON).strftime("%H:%M")
    return gettext("%(time)s (%(in_lisbon)s in Lisbon)") % {"time": moment(instant), "in_lisbon": in_lisbon}


def translated(text: str, params: Mapping[str, object]) -> str:
    """A text that was marked where no language was known, with its prices and times."""
    return gettext(text) % {name: _parameter(name, value) for name, value in params.items()}


def words(said: Reason | BadValue) -> str:
    return translated(said.text, said.params)


def cited(reason: Reason) -> str:
    return f"{words(reason)} ({reason.rule})" if reason.rule else words(reason)


def _parameter(name: str, value: object) -> object:
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        return value.replace(".", formats.get_format("DECIMAL_SEPARATOR"))
    if isinstance(value, str) and _TIME.fullmatch(value):
        return deadline(value) if name == "deadline" else moment(value)
    if isinstance(value, str) and _DAY.fullmatch(value):
        with suppress(ValueError):  # someone's text may only look like a day
            return formats.date_format(Day.fromisoformat(value), gettext("j M Y"))
    return value
