"""Each forgery, by someone who can edit the zip, and then by someone who holds the site's real key as well."""

import hashlib
import io
import json
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from auction_platform.journal.chain import NO_PREVIOUS, content_hash, entry_hash
from auction_platform.journal.encoding import canonical
from auction_platform.journal.keys import published_keys, signing_key
from auction_platform.journal.signatures import public_pem, signed
from auction_platform.reports.cur.sealing import outline
from auction_platform.reports.dossier import dossier
from auction_platform.reports.downloads import overseers_record
from auction_platform.reports.kinds import all_tables
from tests.reports.auctions import download, pro_rata, unzipped


def signed_again(document, key):
    fields = {name: value for name, value in document.items() if name not in ("type", "format", "key", "signature")}
    return signed(key, document["type"], fields)


def zipped(files, sign_manifest=False):
    if sign_manifest:
        hashes = {name: hashlib.sha256(one).hexdigest() for name, one in files.items() if name != "manifest.json"}
        manifest = signed_again({**json.loads(files["manifest.json"]), "files": hashes}, signing_key())
        files = {**files, "manifest.json": json.dumps(manifest)}
    output = io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def chained_again(record, signer):
    entries, previous = [], NO_PREVIOUS
    for sequence, entry in enumerate(record.entries, start=1):
        content, hashed = dict(entry.content), entry.content_hash
        if not entry.withheld:
            if "receipt" in content:
                content["receipt"] = signed_again(content["receipt"], signer)
            if "checkpoint" in content:
                content["checkpoint"] = signed_again({**content["checkpoint"], "head": previous}, signer)
            hashed = content_hash(entry.salt, canonical(content))
        linked = {"sequence": sequence, "content_hash": hashed, "previous": previous}
        previous = entry_hash(auction=record.auction, at=entry.at, action=entry.action, actor=entry.actor, **linked)
        entries.append(replace(entry, content=content, hash=previous, **linked))
    return replace(record, entries=entries)


def rebuilt(run, edit, key=None):
    """The whole dossier made again after an edit: every receipt, hash, checkpoint and table, and the manifest."""
    record, signer = overseers_record(run.row), key or signing_key()
    edit(record.entries)
    record = chained_again(record, signer)
    return dossier(record, all_tables(record), signer, public_pem(key.public_key()) if key else published_keys())


def place(entries, action, number):
    return [index for index, entry in enumerate(entries) if entry.action == action][number]


def said(entries, action, number):
    return entries[place(entries, action, number)].content


def receipt(entries, number):
    return said(entries, "bid", number)["receipt"]


def swap(entries, first, second):
    entries[first], entries[second] = entries[second], entries[first]


def add_bid(entries):
    last = place(entries, "bid", -1)
    content = {"closing_quantity": 5, "exits": []}
    forged = {**receipt(entries, -1), "id": "forged", "member": "S4", "content": content}
    entries.insert(last, replace(entries[last], content={"during_round": 2, "receipt": forged}))


def move_an_award(entries):
    first, second = said(entries, "round_processed", -1)["result"]["awards"][:2]
    first["quantity"], second["quantity"] = first["quantity"] + 1, second["quantity"] - 1


def withhold_a_bid(entries):
    index = place(entries, "bid", 0)
    entries[index] = replace(entries[index], content=outline(entries[index].content), salt=None)


def trade(entries):
    return said(entries, "trades_made", 0)["trades"][0]


LINE_EDITS = {
    "changed": (lambda lines, at: lines.insert(at, lines.pop(at).replace(b"59.00", b"58.00")), "has been changed"),
    "dropped": (lambda lines, at: lines.pop(at), "the chain is broken"),
    "added": (lambda lines, at: lines.insert(at, lines[at]), "the chain is broken"),
    "reordered": (lambda lines, at: swap(lines, at, at + 1), "the chain is broken"),
    "by another": (lambda lines, at: lines.insert(at, lines.pop(at).replace(b'r":"S1', b'r":"S2', 1)), "its hash"),
    "end cut off": (lambda lines, at: lines.pop(), "does not end where the manifest says"),
    "not JSON": (lambda lines, at: lines.insert(at, b"[" * 100_000 + b"\n"), "not in the documented format"),
}
REBUILDS = {
    "the bids do not give the recorded offers": lambda e: receipt(e, 6)["content"]["exits"][0].update(price="55.50"),
    "round 2 of FPB YR-40: the bids do not give the recorded bids": lambda e: e.pop(place(e, "bid", 7)),
    "the bids do not give the recorded bids": add_bid,
    "recorded bids": lambda e: receipt(e, 0).update(arrived_at=receipt(e, 5)["arrived_at"]),
    "the recorded price or awards": move_an_award,
    "recorded price or awards": lambda e: said(e, "round_processed", -1)["result"].update(price="56.01"),
    "accepted, and the rules reject it: outside_submission": lambda e: receipt(e, 0).update(arrived_at=e[0].at),
    "the rules reject it: price_above_opening": lambda e: receipt(e, 3).update(status="accepted", reasons=[]),
    "was valid, and was rejected": lambda e: receipt(e, 0).update(status="rejected", reasons=receipt(e, 3)["reasons"]),
    "in the journal twice": lambda e: e.insert(place(e, "bid", 0), e[place(e, "bid", 0)]),
    "belongs to another auction": lambda e: receipt(e, 0).update(auction="another"),
    "the rules do not seal it": withhold_a_bid,
    "the quantities accepted": lambda e: said(e, "started", 0)["lots"][0]["demand"][0].update(quantity=101),
    "must open at 57.00": lambda e: said(e, "round_opened", 1)["lots"][0].update(opening_price="58.00"),
    "the length announced": lambda e: said(e, "phase_started", 1).update(ends_at=receipt(e, 5)["arrived_at"]),
    "no result calls for the trade for S1 to sell 52": lambda e: trade(e).update(quantity=52, mwh=456768) or priced(e),
    "on S2-F": lambda e: trade(e).update(account="S2-F"),
    "has trading_fee 0.00": lambda e: trade(e).update(trading_fee="0.00"),
    "has dates that §20 does not allow": lambda e: trade(e).update(trade_date="2027-03-17"),
    "is missing": lambda e: e.pop(place(e, "trades_made", 0)),
}


def priced(entries):
    """52 contracts of 8,784 hours, at 56.00 and with fees of 0.0075 and 0.005."""
    trade(entries).update(value="25579008.00", trading_fee="3425.76", clearing_fee="2283.84")


def test_an_edited_journal_is_caught_with_or_without_a_new_manifest(world, verify):
    files = unzipped(download(pro_rata(world)[0], "report.zip"))
    assert verify(zipped(files, sign_manifest=True))[0] == 0
    for name, (edit, fault) in LINE_EDITS.items():
        lines = files["journal.jsonl"].splitlines(keepends=True)
        edit(lines, next(index for index, line in enumerate(lines) if b'"action":"bid"' in line))
        forged = {**files, "journal.jsonl": b"".join(lines)}
        for sign_manifest, words in ((False, "journal.jsonl has been changed"), (True, fault)):
            code, output = verify(zipped(forged, sign_manifest))
            assert (code, words in output.splitlines()[-1]) == (1, True), (name, output)


def test_every_file_is_checked(world, verify):
    files = unzipped(download(pro_rata(world)[0], "report.zip"))
    for name in files.keys() - {"manifest.json", "public-keys.pem"}:
        code, output = verify(zipped({**files, name: files[name] + b"S9\n"}, sign_manifest=True))
        assert (code, f"NOT SOUND: {name}" in output) == (1, True), output
    awards = {**files, "awards.csv": files["awards.csv"].replace(b"S2,sell,39", b"S2,sell,40")}
    without = {name: content for name, content in files.items() if name != "bids.csv"}
    manifest = {**files, "manifest.json": files["manifest.json"].replace(b'"practice": false', b'"practice": true')}
    for forged, fault in (
        (zipped(awards), "awards.csv has been changed"),
        (zipped(awards, sign_manifest=True), "awards.csv: row 3 is not what the journal gives"),
        (zipped(without, sign_manifest=True), "bids.csv is missing"),
        (zipped({**files, "note.txt": b"!"}), "note.txt is in the zip and not in the manifest"),
        (zipped({**files, "note.txt": b"!"}, sign_manifest=True), "note.txt is no part of a dossier"),
        (zipped(manifest), "the manifest does not match its signature"),
    ):
        code, output = verify(forged)
        assert (code, fault in output) == (1, True), output


def test_the_replay_catches_a_rebuilt_journal_that_breaks_the_rules(world, verify):
    run, _ = pro_rata(world)
    assert verify(rebuilt(run, lambda entries: None))[0] == 0
    for fault, edit in REBUILDS.items():
        code, output = verify(rebuilt(run, edit))
        assert (code, fault in output.splitlines()[-1]) == (1, True), (fault, output)


def test_only_what_members_hold_exposes_a_consistent_rewriting(world, verify):
    run, answers = pro_rata(world)
    checkpoint = run.view("S4")["checkpoint"]

    def cut_off(entries):
        del entries[place(entries, "round_opened", 1) :]

    for edit, held, fault in (
        (lambda e: e.pop(place(e, "bid", 0)), answers[0], "is not in the journal: the record has been rewritten"),
        (lambda e: receipt(e, 0)["content"]["exits"][0].update(price="58.00"), answers[0], "differs from entry"),
        (lambda e: swap(e, place(e, "bid", 2), place(e, "bid", 3)), checkpoint, "the record has been rewritten"),
        (cut_off, answers[-1], "its end is cut off"),
    ):
        forged = rebuilt(run, edit)
        assert verify(forged)[0] == 0
        for one, words in ((held, fault), (checkpoint, "is genuine and is not in the journal")):
            code, output = verify(forged, one)
            assert (code, words in output) == (1, True), output


def test_a_dossier_under_another_key_passes_only_on_its_own_word(world, verify):
    forged = rebuilt(pro_rata(world)[0], lambda entries: None, Ed25519PrivateKey.generate())
    code, output = verify(forged)
    assert (code, "It came from the dossier" in output) == (0, True)
    code, output = verify(forged, key=published_keys().encode())
    assert (code, "signed with an unknown key" in output) == (1, True)


@pytest.mark.parametrize(("named_round", "fault"), [(1, "the rules do not seal it"), (9, "reject it: wrong_round")])
def test_an_unsealed_bid_cannot_be_passed_off_as_sealed(world, verify, named_round, fault):
    run = world.open()
    run.bid("S1", 40)

    def hide(entries):
        receipt(entries, 0)["round"] = named_round
        withhold_a_bid(entries)

    code, output = verify(rebuilt(run.until("post_validation"), hide))
    assert (code, fault in output) == (1, True), output
