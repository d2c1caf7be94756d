"""The three reports and `verify`: beside their floors, and with ten times the sellers and ten times the rounds."""

import hashlib
import io
import json
import os
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any
from zipfile import ZipFile

import django
import xlsxwriter

from auction_platform import data_folder
from auction_platform.journal.signatures import public_pem
from auction_platform.reports.archive import open_archive
from auction_platform.reports.dossier import JOURNAL, dossier
from auction_platform.reports.kinds import all_tables
from auction_platform.reports.linking import LINKED
from auction_platform.reports.tables import Type
from auction_platform.reports.verifier import verify_dossier
from auction_platform.reports.workbook import PRACTICE, workbook

from .rig.journal import KEY, Journal

SELLERS, ROUNDS = 1000, 20
REPEATS = 3
Work = Callable[[], object]


def seconds_of(work: Work) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def megabytes_of(work: Work) -> float:
    """The peak of new memory. It is taken apart from the time, since tracing slows the work."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def sorted_json(value: Any) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode()


class Documents:
    def __init__(self, sellers: int, rounds: int, folder: Path) -> None:
        self.record, self.saved = Journal(sellers, rounds).record, folder / f"{sellers}-{rounds}.zip"
        self.tables = all_tables(self.record)
        self.save()

    def works(self) -> dict[str, Work]:
        from auction_platform.reports.pdf.report import report  # needs Django's settings

        return {
            "tables": lambda: all_tables(self.record),
            "report.zip": self.save,
            "report.xlsx": lambda: workbook(self.tables, self.record.practice),
            "report.pdf": lambda: report(self.tables),
            "verify": self.verify,
        }

    def save(self) -> None:
        self.saved.write_bytes(dossier(self.record, self.tables, KEY, public_pem(KEY.public_key())))

    def verify(self) -> None:
        with open_archive(self.saved) as archive:
            list(verify_dossier(archive, None, []))

    def parse_hash_and_check_signatures(self) -> None:
        """The floor for `verify`. It keeps nothing, and knows no rule."""
        key = KEY.public_key()
        with ZipFile(self.saved) as archive:
            lines = archive.read(JOURNAL).splitlines()
        for line in lines:
            entry = json.loads(line)
            content = entry["content"]
            linked = {"auction": self.record.auction, **{name: entry[name] for name in LINKED}}
            texts = {"content_hash": entry["salt"].encode() + sorted_json(content), "hash": sorted_json(linked)}
            if any(hashlib.sha256(text).hexdigest() != entry[name] for name, text in texts.items()):
                raise SystemExit(f"Entry {entry['sequence']} does not match its hashes.")
            if document := content.get("receipt") or content.get("checkpoint"):
                signature = bytes.fromhex(document.pop("signature"))
                key.verify(signature, sorted_json(document))

    def write_with_xlsxwriter(self) -> None:
        """The floor for the workbook: the same cells, with no formats, and no look at what a text holds."""
        book = xlsxwriter.Workbook(io.BytesIO())
        for table in self.tables.values():
            sheet = book.add_worksheet(table.name)
            sheet.write_row(0, 0, [PRACTICE, *table.columns])
            decimals = [column for column, kind in enumerate(table.columns.values(), start=1) if kind is Type.DECIMAL]
            for number, row in enumerate(table.rows, start=1):
                cells: list[Any] = [PRACTICE, *row]
                for column in decimals:
                    cells[column] = cells[column] and float(cells[column])
                sheet.write_row(number, 0, cells)
        book.close()


def beside_floors(large: Documents) -> None:
    floors = {"verify": large.parse_hash_and_check_signatures, "report.xlsx": large.write_with_xlsxwriter}
    for name, floor in floors.items():
        turns = [(seconds_of(large.works()[name]), seconds_of(floor)) for _ in range(REPEATS)]
        ours, theirs = map(median, zip(*turns, strict=True))
        print(f"{name}: {ours:.2f} s, {ours / theirs:.2f}× the {theirs:.2f} s to {floor.__name__.replace('_', ' ')}")


def growth(large: Documents, *tenths: Documents) -> None:
    print("The ratios are to a tenth of the sellers, and then to a tenth of the rounds.")
    print(f"{'':12}{'seconds':>8}{'ratios':>14}{'peak MB':>12}{'ratios':>14}")
    for name, work in large.works().items():
        line = f"{name:12}"
        for measure, layout in ((seconds_of, "8.2f"), (megabytes_of, "12.1f")):
            whole = measure(work)
            line += format(whole, layout)
            line += "".join(f"{whole / measure(tenth.works()[name]):7.1f}" for tenth in tenths)
        print(line, flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        os.environ.update({data_folder.VARIABLE: name, "DJANGO_SETTINGS_MODULE": "auction_platform.settings"})
        django.setup()
        folder = Path(name)
        Documents(3, 2, folder).works()["report.pdf"]()  # loads the fonts
        large = Documents(SELLERS, ROUNDS, folder)
        print(f"{SELLERS:,} sellers and {ROUNDS} rounds, in processor time.")
        beside_floors(large)
        growth(large, Documents(SELLERS // 10, ROUNDS, folder), Documents(SELLERS, ROUNDS // 10, folder))


if __name__ == "__main__":
    main()
