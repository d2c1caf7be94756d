"""Pages, headings and tables."""

import io
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, LongTable, PageTemplate

from ...market.templatetags.figures import MISSING
from . import text as styles
from .text import known_letters, printable, text

MARGIN = 18 * mm
WIDTH = A4[0] - 2 * MARGIN
PADDING = 4
ROWS_IN_A_TABLE = 500  # reportlab copies the rest of a table at each page break
Story = Iterator[Flowable]
_one_at_a_time = threading.Lock()  # a font's file position is shared by all documents


class Column(NamedTuple):
    label: str
    share: float = 1  # of the page's width, against the other columns
    figure: bool = False


def figure(label: str, share: float = 1) -> Column:
    return Column(label, share, figure=True)


def heading(words: str, *, minor: bool = False, room: float = 30 * mm) -> Story:
    yield CondPageBreak(room)
    yield text(words, styles.SUBHEADING if minor else styles.HEADING)


def grid(columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Story:
    widths = [WIDTH * column.share / sum(one.share for one in columns) for column in columns]
    looks: list[Any] = [("BACKGROUND", (0, 0), (-1, 0), styles.WASH), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    looks += [("ALIGN", (at, 0), (at, -1), "RIGHT") for at, column in enumerate(columns) if column.figure]
    remaining, empty = iter(rows), True
    while part := list(islice(remaining, ROWS_IN_A_TABLE)):
        labels = [text(one.label, styles.FIGURE_LABEL if one.figure else styles.LABEL) for one in columns]
        yield _table([labels, *(list(map(_cell, row, widths)) for row in part)], widths, looks, repeated=1)
        empty = False
    if empty:
        yield text(_("None."))


def facts(rows: Iterable[tuple[str, Any]]) -> Flowable:
    widths = [0.3 * WIDTH, 0.7 * WIDTH]
    return _table([[text(label, styles.LABEL), _cell(value, widths[1])] for label, value in rows], widths, [], 0)


def _table(rows: list[list[Any]], widths: list[float], looks: list[Any], repeated: int) -> Flowable:
    everywhere = (0, 0), (-1, -1)
    common: list[Any] = [
        ("FONT", *everywhere, styles.REGULAR, styles.CELL.fontSize, styles.CELL.leading),
        ("TEXTCOLOR", *everywhere, styles.INK),
        ("VALIGN", *everywhere, "TOP"),
        ("LINEBELOW", *everywhere, 0.4, styles.LINE),
        ("LEFTPADDING", *everywhere, PADDING),
        ("RIGHTPADDING", *everywhere, PADDING),
    ]
    return LongTable(rows, widths, style=[*common, *looks], repeatRows=repeated, splitInRow=1)


def _cell(value: Any, width: float) -> Any:
    """A paragraph is slow to set, so it is kept for what must wrap."""
    words = MISSING if value in (None, "") else printable(str(value))
    fits = "\n" not in words and stringWidth(words, styles.REGULAR, styles.CELL.fontSize) <= width - 2 * PADDING
    return words if fits else text(value, styles.CELL)


def document(title: str, auction_id: str, practice: bool, story: Story) -> bytes:
    """The same story gives the same bytes."""

    def decorate(canvas: Canvas, template: BaseDocTemplate) -> None:
        top, right = A4[1] - 12 * mm, A4[0] - MARGIN
        canvas.setFillColor(styles.QUIET)
        canvas.setFont(styles.REGULAR, 7)
        canvas.drawString(MARGIN, top, printable(f"{title} · {auction_id}"))
        canvas.drawRightString(right, 12 * mm, _("Page %(number)s") % {"number": canvas.getPageNumber()})
        independent = _(
            "An independent implementation of the auction rules that OMIP publishes. "
            "It is not OMIP's, and nobody has approved it."
        )
        for line, words in enumerate(simpleSplit(independent, styles.REGULAR, 7, WIDTH - 18 * mm)):
            canvas.drawString(MARGIN, 12 * mm - 9 * line, words)
        if practice:
            canvas.setFillColor(styles.WARNING)
            canvas.setFont(styles.BOLD, 10)
            canvas.drawRightString(right, top, _("Practice").upper())

    output = io.BytesIO()
    body = Frame(MARGIN, MARGIN, WIDTH, A4[1] - 2 * MARGIN, 0, 0, 0, 0)
    pages = [PageTemplate(frames=[body], onPage=decorate)]
    with _one_at_a_time:
        known_letters()
        BaseDocTemplate(
            output, pagesize=A4, pageTemplates=pages, title=title, author="", lang=get_language(), invariant=1
        ).build(list(story))
    return output.getvalue()
