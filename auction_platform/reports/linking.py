"""Reading one entry of a journal that anyone may have written, as the next link of a chain."""

import re
from datetime import datetime

from ..journal.chain import content_hash, entry_hash
from ..journal.encoding import canonical, time_text
from .record import Entry, Json, require

LINKED = ("sequence", "at", "action", "actor", "content_hash", "previous")


def linked_entry(line: Json, auction: str, sequence: int, previous: str) -> Entry:
    fields = dict(line)
    if fields["salt"] is None and fields["content"] is None:
        fields["content"] = fields.pop("outline", {})
    else:
        require(re.fullmatch("[0-9a-f]{32}", fields["salt"]), "the salt is not 32 hexadecimal digits")
        hashed = content_hash(fields["salt"], canonical(fields["content"]))
        require(hashed == fields["content_hash"], "the content has been changed: it does not match its hash")
    entry = Entry(**fields)
    require(isinstance(entry.content, dict), "the content is not an object")
    require(isinstance(entry.action, str) and isinstance(entry.actor, str), "the action or the actor is no text")
    require(time_text(datetime.fromisoformat(entry.at)) == entry.at, "the time is not written as UTC in full")
    is_next = (entry.sequence, entry.previous) == (sequence, previous)
    require(is_next, "the chain is broken: an entry has been dropped, added or moved")
    linked = {name: fields[name] for name in LINKED}
    require(entry_hash(auction=auction, **linked) == entry.hash, "the entry does not match its hash")
    return entry
