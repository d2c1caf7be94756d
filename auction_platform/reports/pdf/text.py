"""Type and colour, and anyone's words set as plain text."""

from functools import cache
from xml.sax.saxutils import escape

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.platypus import Paragraph

INK, QUIET, LINE, WASH = HexColor("#16202c"), HexColor("#556170"), HexColor("#dde2e9"), HexColor("#f2f4f7")
BRAND, GOOD, WARNING = HexColor("#1259b0"), HexColor("#14663c"), HexColor("#7a4a00")
REGULAR, BOLD = "Text", "Text-Bold"

BODY = ParagraphStyle("body", fontName=REGULAR, fontSize=9, leading=13, textColor=INK, spaceAfter=5)
NOTE = ParagraphStyle("note", BODY, fontSize=7.5, leading=10.5, textColor=QUIET, spaceBefore=4)
TITLE = ParagraphStyle("title", BODY, fontName=BOLD, fontSize=18, leading=23, spaceAfter=8)
HEADING = ParagraphStyle("heading", BODY, fontName=BOLD, fontSize=12.5, leading=16, spaceBefore=14, textColor=BRAND)
SUBHEADING = ParagraphStyle("subheading", BODY, fontName=BOLD, fontSize=9.5, spaceBefore=10, spaceAfter=3)
CELL = ParagraphStyle("cell", BODY, fontSize=7.5, leading=10, spaceAfter=0)
LABEL = ParagraphStyle("label", CELL, textColor=QUIET)
FIGURE_LABEL = ParagraphStyle("figure label", LABEL, alignment=TA_RIGHT)


def _font(name: str, preferred: str, bundled: str) -> TTFont:
    """DejaVu has far more letters, but only Vera comes with reportlab."""
    try:
        font = TTFont(name, preferred)
    except TTFError:
        font = TTFont(name, bundled)
    pdfmetrics.registerFont(font)
    return font


@cache
def known_letters() -> frozenset[int]:
    """Registers the fonts."""
    fonts = _font(REGULAR, "DejaVuSans.ttf", "Vera.ttf"), _font(BOLD, "DejaVuSans-Bold.ttf", "VeraBd.ttf")
    pdfmetrics.registerFontFamily(REGULAR, REGULAR, BOLD)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def printable(words: str) -> str:
    """A character that cannot be drawn is named by its code, so that nothing is lost or hidden."""
    known = known_letters()
    return "".join(
        one if one in "\n\xa0" or (one.isprintable() and ord(one) in known) else f"[U+{ord(one):04X}]"
        for one in words.replace("\r\n", "\n")
    )


def text(words: object, style: ParagraphStyle = BODY) -> Paragraph:
    return Paragraph(escape(printable(str(words))).replace("\n", "<br/>"), style)
