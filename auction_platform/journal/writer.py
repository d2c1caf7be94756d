"""Appending to one auction's journal. The caller holds that auction's lock."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from typing import Any
from uuid import UUID

from .bulk import insert_rows
from .chain import NO_PREVIOUS, content_hash, entry_hash
from .encoding import canonical, time_text
from .models import Entry


class JournalWriter:
    def __init__(self, auction_id: UUID, practice: bool) -> None:
        self.auction_id = auction_id
        self.practice = practice
        self.unsaved: list[Entry] = []

    def head(self) -> tuple[int, str]:
        """The last entry's sequence number and hash."""
        if self.unsaved:
            return self.unsaved[-1].sequence, self.unsaved[-1].hash
        entries = Entry.objects.filter(auction_id=self.auction_id).order_by("-sequence")
        return entries.values_list("sequence", "hash").first() or (0, NO_PREVIOUS)

    def append(self, at: datetime, action: str, actor: str, content: Mapping[str, Any]) -> None:
        sequence, previous = self.head()
        salt, text = secrets.token_hex(16), canonical(content)
        linked: dict[str, Any] = {
            "sequence": sequence + 1,
            "action": action,
            "actor": actor,
            "content_hash": content_hash(salt, text),
            "previous": previous,
        }
        link = entry_hash(auction=str(self.auction_id), at=time_text(at), **linked)
        self.unsaved.append(
            Entry(
                auction_id=self.auction_id, practice=self.practice, at=at, content=text, salt=salt, hash=link, **linked
            )
        )

    def save(self) -> None:
        insert_rows(Entry, self.unsaved)
        self.unsaved = []
