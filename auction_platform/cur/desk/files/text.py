"""CSV, and cells pasted as text."""

import codecs
import csv
import io
import re

from django.utils.translation import gettext as _

from .grid import MAX_COLUMNS, Fault, Grid, Unreadable, filled_lines

SEPARATORS = "\t;,"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SEPARATOR_LINE = re.compile(r'\s*"?sep=([^\r\n])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1f]")


def text_grids(content: bytes) -> list[Grid]:
    """The text as each separator splits it. The header then shows which is meant."""
    text, separators = _decoded(content), SEPARATORS
    if named := _SEPARATOR_LINE.match(text):
        text, separators = text[named.end() :], named[1]
    return [_grid(text, separator) for separator in [one for one in separators if one in text] or separators[:1]]


def _decoded(content: bytes) -> str:
    marked = [encoding for mark, encoding in _MARKS.items() if content.startswith(mark)]
    if not marked and b"\0" in content:
        marked = ["utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"]
    # Only the euro sign and a header's accents depend on the code page. Digits never do.
    for encoding in marked[:1] or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if not _NOT_TEXT.search(text) and not text.startswith("%PDF"):
            return text
    raise Unreadable(Fault(_("This is neither an XLSX workbook nor CSV text. Save it as one of those.")))


def _grid(text: str, separator: str) -> Grid:
    # Strictly, or a quotation mark left open in a note would swallow the rows after it.
    text = re.sub(r'" +(?=[\t;,\r\n]|$)', '"', text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True, strict=True)
    rows, number, cut_short = [], 1, None
    try:
        for row in reader:
            if row:
                rows.append((number, row[:MAX_COLUMNS]))
            number = reader.line_num + 1
    except csv.Error:
        cut_short = Fault(_("A quotation mark is out of place, or a cell is far too long."), number)
    return Grid(filled_lines(rows), separator=separator, cut_short=cut_short)
