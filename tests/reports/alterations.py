"""Every way to change one entry of a journal, for someone who then chains and signs it again."""

import re
from copy import deepcopy
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from auction_platform.journal.encoding import time_text

SIGNED_AGAIN = ("format", "key", "signature", "head")
OTHER_WORD = {"accepted": "rejected", "rejected": "accepted", "buy": "sell", "sell": "buy", "S1": "S2"}


def leaves(value, path=()):
    """The path of every plain value, and of every list that has something to lose."""
    if isinstance(value, dict):
        for name, inner in value.items():
            if name not in SIGNED_AGAIN:
                yield from leaves(inner, (*path, name))
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from leaves(inner, (*path, index))
        if value:
            yield path
    elif value is not None:
        yield path


def another(value):
    """Of the same type, so that it is not the format that gives it away."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, list):
        return value[:-1]
    if re.fullmatch(r"-?\d+\.\d+", value):
        return str(Decimal(value) + Decimal("0.01"))
    if re.match(r"\d{4}-\d\d-\d\dT", value):
        return time_text(datetime.fromisoformat(value) + timedelta(minutes=2))
    if re.fullmatch(r"S\d|R\d|CUR", value):
        return OTHER_WORD.get(value, "S1")
    return OTHER_WORD.get(value, f"{value}x")


def with_value(entry, path, change):
    content = holder = deepcopy(entry.content)
    for step in path[:-1]:
        holder = holder[step]
    holder[path[-1]] = change(holder[path[-1]])
    return replace(entry, content=content)


def field_of(path):
    """A receipt's fields are told apart, and whatever else is nested goes by its outermost name."""
    return ".".join(map(str, path[:2] if path[0] in ("receipt", "checkpoint") else path[:1]))


def alterations(entries, chance):
    """Each with its kind: a verb and what it was done to. Of an entry's like fields in a list, chance picks one."""
    for index, entry in enumerate(entries):
        before, after = entries[:index], entries[index + 1 :]
        yield ("drop", entry.action), before + after
        yield ("repeat", entry.action), [*before, entry, entry, *after]
        if after:
            swapped = [replace(after[0], at=entry.at), replace(entry, at=after[0].at)]
            yield ("swap", f"{entry.action}/{after[0].action}"), before + swapped + after[1:]
        yield ("alter", f"{entry.action}.time"), [*before, replace(entry, at=another(entry.at)), *after]
        yield ("alter", f"{entry.action}.actor"), [*before, replace(entry, actor="" if entry.actor else "S1"), *after]
        like_fields = {}
        for path in leaves(entry.content):
            like_fields.setdefault(tuple(step if isinstance(step, str) else 0 for step in path), []).append(path)
        for path in map(chance.choice, like_fields.values()):
            yield ("alter", f"{entry.action}.{field_of(path)}"), [*before, with_value(entry, path, another), *after]
