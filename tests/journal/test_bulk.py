"""Rows that are stored in bulk come back as they were given, on either database."""

from datetime import UTC, datetime
from uuid import uuid4

import pytest
from django.db import IntegrityError, transaction

from auction_platform.cur.models import Bid
from auction_platform.journal.bulk import insert_rows
from auction_platform.journal.models import Entry

AT = datetime(2027, 3, 28, 0, 59, 59, 999_999, tzinfo=UTC)
TEXTS = ["", "null", '{"a":"\\u0000"}', "'); DROP TABLE x; -- %s", 'ação "☃" 😀\\\n\t', " padded "]


def entry(auction_id, sequence, text=""):
    return Entry(practice=False, auction_id=auction_id, sequence=sequence, at=AT, actor=text, content=text)


def test_each_row_gets_its_own_id_and_keeps_its_text(db):
    auction_id = uuid4()
    rows = [entry(auction_id, number, text) for number, text in enumerate(TEXTS)]
    insert_rows(Entry, rows)
    stored = Entry.objects.filter(auction_id=auction_id).order_by("pk").values_list("pk", "at", "actor", "content")
    assert list(stored) == [(row.pk, AT, text, text) for row, text in zip(rows, TEXTS, strict=True)]


def test_json_stays_json_and_an_empty_column_stays_empty(world):
    content = {"texts": TEXTS, "none": None, "large": 2**62, "flag": False}
    given = {"content": content, "remarks": [], "receipt": {}, "key_digest": None, "decided_at": None}
    place = {"auction_id": world.open().id, "member": world.users["S1"].member, "round": -1, "during_round": 1}
    insert_rows(Bid, [Bid(practice=False, arrived_at=AT, accepted=False, in_time=True, **place, **given)])
    assert Bid.objects.filter(key_digest__isnull=True).values(*given).get() == given


def test_one_row_that_breaks_a_constraint_stores_none(db):
    auction_id = uuid4()
    with pytest.raises(IntegrityError), transaction.atomic():
        insert_rows(Entry, [entry(auction_id, number) for number in (1, 2, 2)])
    assert not Entry.objects.filter(auction_id=auction_id).exists()
