import hashlib
import json

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from auction_platform.auctions.changes import changing
from auction_platform.cur.models import Award, Bid, Offer
from auction_platform.journal.keys import SigningKeyError, ensure_signing_key, signing_key
from auction_platform.journal.models import Entry
from auction_platform.journal.signatures import is_signed_by
from auction_platform.market.models import Trade


def published(world):
    pems = world.browser(None).get("/public-key.pem").text.split("-----BEGIN")[1:]
    return [load_pem_public_key(f"-----BEGIN{pem}".encode()) for pem in pems]


def test_each_entry_is_linked_to_the_one_before(world):
    run = world.open()
    run.bid("S1", 40)
    run.until("finished")
    previous = "0" * 64
    for sequence, entry in enumerate(Entry.objects.order_by("sequence"), start=1):
        linked = {
            "action": entry.action,
            "actor": entry.actor,
            "at": entry.at.isoformat(timespec="microseconds"),
            "auction": str(run.id),
            "content_hash": hashlib.sha256((entry.salt + entry.content).encode()).hexdigest(),
            "previous": previous,
            "sequence": sequence,
        }
        previous = hashlib.sha256(json.dumps(linked, separators=(",", ":")).encode()).hexdigest()
        assert entry.hash == previous
    assert sequence > 10


@pytest.mark.parametrize("table", [Entry, Bid, Offer, Award, Trade])
def test_the_database_refuses_to_change_a_real_auctions_rows(world, table):
    run = world.open(real=True)
    run.bid("S1", 40)
    run.until("finished")
    name, before = table._meta.db_table, table.objects.count()
    emptying = (
        f"TRUNCATE {name} CASCADE" if connection.vendor == "postgresql" else f"REPLACE INTO {name} SELECT * FROM {name}"
    )
    connection.check_constraints()  # PostgreSQL will not even try to truncate while checks are pending
    for statement in (f"UPDATE {name} SET practice = TRUE", f"DELETE FROM {name}", emptying):
        with pytest.raises(DatabaseError, match="permanent"), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)
    assert table.objects.count() == before > 0


def test_a_change_without_an_entry_is_rolled_back(world):
    run = world.open()
    with pytest.raises(RuntimeError, match="without a journal entry"), changing(run.row, None) as change:
        change.auction.name = "Changed quietly"
    assert run.row.name == "Sample auction"


@pytest.mark.parametrize(("stay", "status"), [(40, "accepted"), (41, "rejected")])
def test_every_bid_gets_a_signed_receipt_with_nothing_that_counts(world, stay, status):
    run = world.open()
    receipt = run.bid("S1", stay).json()["receipt"]
    said = {"auction": str(run.id), "round": 1, "contract": "FPB YR-40", "member": "S1", "status": status}
    said["content"] = {"closing_quantity": stay, "exits": []}
    said.update(opening_price="60.00", closing_price="57.00")
    assert {key: receipt[key] for key in said} == said
    others = {"type", "format", "id", "practice", "terms", "arrived_at", "reasons", "key", "signature"}
    assert set(receipt) - set(said) == others
    (key,) = published(world)
    assert is_signed_by(key, json.loads(json.dumps(dict(reversed(receipt.items())), indent=3)))
    assert not is_signed_by(key, {**receipt, "member": "S2"})
    path = f"auctions/{run.id}/bids/{receipt['id']}/receipt.json"
    assert (world.api("S1", "GET", path).json(), world.api("S2", "GET", path).status_code) == (receipt, 404)


def test_members_get_a_checkpoint_after_each_round_and_at_the_end(world):
    run = world.open()
    run.bid("S1", 40)
    run.bid("S2", 40)
    held = [
        run.until(*when).view("S1")["checkpoint"]
        for when in (("final_results", 1), ("final_results", 2), ("finished",))
    ]
    assert [(one["round"], one["final"]) for one in held] == [(1, False), (2, False), (2, True)]
    assert [one["head"] for one in held] == [
        entry.previous for entry in Entry.objects.filter(action="checkpoint").order_by("sequence")
    ]
    assert all(is_signed_by(published(world)[0], one) for one in held)


def test_old_receipts_verify_after_a_rotation(world, settings):
    run = world.open()
    old = run.bid("S1", 40).json()["receipt"]
    call_command("rotate_signing_key")
    new = run.bid("S1", 40).json()["receipt"]
    newest, oldest = published(world)
    assert [is_signed_by(key, one) for key in (oldest, newest) for one in (old, new)] == [True, False, False, True]
    assert settings.SIGNING_KEY_FILE.stat().st_mode & 0o777 == 0o600


def test_a_key_that_is_lost_or_readable_by_others_is_refused(world, settings, tmp_path):
    key, settings.SIGNING_KEY_FILE = settings.SIGNING_KEY_FILE, tmp_path / "key.pem"
    with pytest.raises(SigningKeyError, match="Restore that key"):
        ensure_signing_key()
    settings.SIGNING_KEY_FILE.write_bytes(key.read_bytes())
    settings.SIGNING_KEY_FILE.chmod(0o640)
    with pytest.raises(SigningKeyError, match="chmod 600"):
        signing_key()
