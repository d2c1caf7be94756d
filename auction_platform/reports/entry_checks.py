"""Holding each entry of a journal to its signatures, to the rules of sealing, and to its guard."""

from collections import Counter
from collections.abc import Generator, Iterator
from datetime import datetime, timedelta

from ..journal.chain import SETTING_THE_TERMS
from ..rules.procedure.facts import FIRST_EDITION
from .kinds import KINDS
from .places import at, place_of, read_whole
from .record import ATTENTION, Entry, Json, NotSound, Record, require
from .replay import Replay
from .signed_documents import Keys, check_signed
from .trade_checks import check_amounts_and_dates, check_fills

# Entries are made one after another, but on several machines, whose clocks may be set while the auction runs.
CLOCKS_MAY_DIFFER = timedelta(seconds=60)
PRICES = ("opening_price", "closing_price")


def check_seals(record: Record) -> Iterator[str]:
    kind, withheld = KINDS[record.kind], [entry for entry in record.entries if entry.withheld]
    if not withheld:
        return
    sealed = read_whole(record, kind.sealed)
    for entry in withheld:
        with at(place_of(entry)):
            require(entry.sequence in sealed, "its content is withheld, and the rules do not seal it")
            require(kind.outline(entry.content) == entry.content, "its outline is not that of a sealed bid")
    yield f"Sealed: {len(withheld)} withheld, as the rules require. Their content is not checked."


def check_entries(record: Record, keys: Keys) -> Generator[str, None, Replay]:
    practice = read_whole(record, lambda record: record.terms.get("practice", record.practice))
    require(practice == record.practice, "the manifest misstates practice")
    replay: Replay = read_whole(record, KINDS[record.kind].replay)
    documents = _Documents(record, keys)
    trades: list[Json] = []
    latest = datetime.fromisoformat(record.entries[0].at)
    for entry in record.entries:
        with at(place_of(entry)):
            made_at = datetime.fromisoformat(entry.at)
            latest = max(latest, made_at)
            require(latest - made_at <= CLOCKS_MAY_DIFFER, "it is dated over a minute before an earlier entry")
            documents.read(entry)
            replay.read(entry)
            if entry.action == "trades_made":
                may_be_late = replay.facts.edition == FIRST_EDITION
                check_amounts_and_dates(entry, KINDS[record.kind].dated_at(entry), may_be_late)
                trades += entry.content["trades"]
            if entry.action in ("trades_made", "ended"):
                check_fills(trades, [] if record.practice else replay.fills())
    if owed := replay.owed:
        raise NotSound(f"{place_of(record.entries[-1])}: it must be followed by {owed.action}")
    counts = documents.counts
    yield f"Signatures: {counts['receipt']} on receipts and {counts['checkpoint']} on checkpoints hold."
    yield from replay.checked()
    yield f"Trades: {len(trades)}, each as the results call for, with the right volume, value and fees."
    for action, count in replay.unknown_actions.items():
        yield f"{ATTENTION} This verifier does not know the action {action}, and passed over {count} such entries."
    return replay


class _Documents:
    """The signed documents in a journal. Each must be of this auction, as it stood at that entry."""

    def __init__(self, record: Record, keys: Keys) -> None:
        self._record = record
        self._keys = keys
        self._terms: str | None = None
        self._receipt_ids: set[str] = set()
        self._checkpoints: set[tuple[int | None, bool]] = set()
        self._prices: dict[str, Json] = {}
        self.counts: Counter[str] = Counter()

    def read(self, entry: Entry) -> None:
        content = entry.content
        require("checkpoint" not in content or entry.action == "checkpoint", "no such entry holds a checkpoint")
        require("receipt" not in content or entry.action in ("bid", "order"), "no such entry holds a receipt")
        if "receipt" in content:
            self._check_receipt(content["receipt"], entry)
        if "checkpoint" in content:
            checkpoint = content["checkpoint"]
            self._check_signed(checkpoint, "checkpoint")
            is_of_now = (checkpoint["head"], checkpoint["at"]) == (entry.previous, entry.at)
            require(is_of_now, "the checkpoint signs another history")
            occasion = checkpoint["round"], checkpoint["final"]
            require(occasion not in self._checkpoints, "there is already a checkpoint of this round")
            self._checkpoints.add(occasion)
        if entry.action in SETTING_THE_TERMS:
            self._terms = entry.content_hash
        elif entry.action == "round_opened":
            self._prices = {lot["contract"]: {name: lot[name] for name in PRICES} for lot in content["lots"]}
        elif entry.action == "closing_price_corrected" and content["contract"] in self._prices:
            self._prices[content["contract"]]["closing_price"] = content["price"]

    def _check_receipt(self, receipt: Json, entry: Entry) -> None:
        require(receipt["id"] not in self._receipt_ids, "this receipt is in the journal twice")
        self._receipt_ids.add(receipt["id"])
        if entry.withheld:
            return
        self._check_signed(receipt, "receipt")
        require(receipt.get("terms", self._terms) == self._terms, "the receipt names other terms than those announced")
        if named := {name: receipt[name] for name in PRICES if name in receipt}:
            require(named == self._prices.get(receipt["contract"]), "the receipt names other prices than the round's")

    def _check_signed(self, document: Json, name: str) -> None:
        check_signed(document, name, self._keys)
        of_this = (document["auction"], document["practice"]) == (self._record.auction, self._record.practice)
        require(of_this, f"the {name} belongs to another auction")
        self.counts[name] += 1
