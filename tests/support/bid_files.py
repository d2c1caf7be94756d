"""Making bid files, and hearing why one is refused."""

import io
import zipfile

import pytest
from openpyxl import Workbook

from auction_platform.cur.desk.files.reader import read_rows
from auction_platform.market.spreadsheets.grid import Unreadable

SHEET = "xl/worksheets/sheet1.xml"


def workbook(*rows, change=lambda book: None):
    book, content = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(content)
    return content.getvalue()


def with_sheet_text(content, old, new, part=SHEET):
    rewritten = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(rewritten, "w", zipfile.ZIP_DEFLATED) as copy:
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return rewritten.getvalue()


def faults(content, contract=None):
    with pytest.raises(Unreadable) as refusal:
        read_rows(content.encode() if isinstance(content, str) else content, contract)
    return [fault.message for fault in refusal.value.faults]
