"""A workbook's archive, unpacked within fixed bounds and put in the one form that openpyxl reads."""

import io
import re
import zipfile
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

from defusedxml.ElementTree import fromstring
from django.utils.translation import gettext as _
from openpyxl.xml.constants import ARC_STYLE, ARC_WORKBOOK, REL_NS, SHEET_MAIN_NS

from .formats import refuse_other_archive
from .grid import Fault, Unreadable

MAX_UNPACKED_MB = 5
MAX_UNPACKED_BYTES = MAX_UNPACKED_MB * 1024 * 1024
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": SHEET_MAIN_NS.encode(),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": REL_NS.encode(),
}
# openpyxl reads a text formula with no stored value like one whose stored value is the empty text.
_TEXT_FORMULA_WITHOUT_VALUE = re.compile(rb' t="str"(?=[^<>]{0,200}>\s*<f[^<>]{0,200}(?:/>|>[^<]*</f>)\s*</c>)')
_TRUE, _FALSE = ("1", "true"), ("0", "false")


@dataclass(frozen=True)
class Package:
    content: bytes
    calculates_on_load: bool  # as a program asks that writes formulas and cannot work them out
    left_uncalculated: bool  # saved in manual mode, with changes that no formula has seen


def too_large() -> Unreadable:
    cause = _("This workbook unpacks to more than %(most)s MB. Copy the rows into a new one.")
    return Unreadable(Fault(cause % {"most": MAX_UNPACKED_MB}))


def open_package(content: bytes) -> Package:
    parts = {name: _in_usual_form(part) for name, part in _unpacked(content).items()}
    if ARC_STYLE in parts:
        parts[ARC_STYLE] = _number_formats_alone(parts[ARC_STYLE])
    # Without compression, so that nothing later can inflate past the size that a part declares.
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, part)
    calculation = _calculation_settings(parts.get(ARC_WORKBOOK, b"<workbook/>"))
    return Package(
        plain.getvalue(),
        calculates_on_load=calculation.get("fullCalcOnLoad") in _TRUE,
        left_uncalculated=calculation.get("calcCompleted") in _FALSE,
    )


def _unpacked(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        entries = {entry.filename: entry for entry in packed.infolist()}
        refuse_other_archive(entries)
        if sum(entry.file_size for entry in entries.values()) > MAX_UNPACKED_BYTES:
            raise too_large()
        parts = {}
        for name, entry in entries.items():
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(name)
            with packed.open(entry) as stream:
                parts[name] = stream.read(entry.file_size)
    return parts


def _in_usual_form(part: bytes) -> bytes:
    for strict, usual in _STRICT_NAMESPACES.items():
        part = part.replace(strict, usual)
    return _TEXT_FORMULA_WITHOUT_VALUE.sub(b"", part)


def _number_formats_alone(styles: bytes) -> bytes:
    """Fonts, fills and borders mean nothing here, and openpyxl refuses many that Excel opens."""
    written = fromstring(styles)
    kept = Element("styleSheet", xmlns=SHEET_MAIN_NS)
    formats = SubElement(kept, "numFmts")
    for entry in written.iterfind("{*}numFmts/{*}numFmt"):
        SubElement(formats, "numFmt", numFmtId=entry.get("numFmtId", "0"), formatCode=entry.get("formatCode", ""))
    cell_styles = SubElement(kept, "cellXfs")
    for entry in written.iterfind("{*}cellXfs/{*}xf"):
        SubElement(cell_styles, "xf", numFmtId=entry.get("numFmtId", "0"))
    # One named style, or openpyxl warns that there is none.
    SubElement(SubElement(kept, "cellStyleXfs"), "xf")
    SubElement(SubElement(kept, "cellStyles"), "cellStyle", name="Normal", xfId="0")
    for group, member in (("fonts", "font"), ("borders", "border")):
        SubElement(SubElement(kept, group), member)
    SubElement(SubElement(SubElement(kept, "fills"), "fill"), "patternFill")
    return tostring(kept)


def _calculation_settings(workbook: bytes) -> dict[str, str]:
    """Read here, since openpyxl fills in defaults of its own."""
    settings = fromstring(workbook).find("{*}calcPr")
    if settings is None:
        return {}
    return dict(settings.attrib)
