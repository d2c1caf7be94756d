"""CSV, and cells pasted as text."""

import codecs
import csv
import io
import re

from django.utils.translation import gettext as _

from .formats import not_read
from .grid import MAX_COLUMNS, Fault, Grid, Unreadable, filled_lines

SEPARATORS = "\t;,|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SEPARATOR_LINE = re.compile(r'\s*"?sep=([^\r\n])"?[;,\t ]*(?=[\r\n])', re.IGNORECASE)
_NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x1f]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table|meta|head|body)\b", re.IGNORECASE)
_CODE_PAGES = ("cp1252", "mac-roman", "cp858", "cp860")  # Windows, the old Mac, and DOS in Spain and in Portugal
# What a bid file spells outside ASCII, and a wrong code page garbles.
_WELL_SPELT = re.compile(
    r"preç|març|ão|ión|año|méd|máx|mín|perí|iníc|saíd|núm|cód|potên|tóri|n\.?º|(?<![a-z])[€£](?![a-z])|[0-9]\xa0[0-9€]"
)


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
    text = _read_as(content, next(iter(marked), "utf-8"))
    if text is None and not marked:
        text = _in_likeliest_code_page(content)
    if text is None or _NOT_TEXT.search(text) or text.startswith("%PDF"):
        raise Unreadable(Fault(_("This is neither an XLSX workbook nor CSV text. Save it as one of those.")))
    if _MARKUP.match(text):
        raise not_read("HTML/XML")
    return text


def _read_as(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding).rstrip("\x1a")
    except UnicodeDecodeError:
        return None


def _in_likeliest_code_page(content: bytes) -> str:
    """Only accents and signs depend on the choice. Digits never do."""
    readings = [text for code_page in _CODE_PAGES if (text := _read_as(content, code_page))]
    return max(readings, key=lambda text: len(_WELL_SPELT.findall(text.lower())))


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
