"""Files that are not read, each refused as what it is."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from .grid import Fault, Unreadable

ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_TELLING_PARTS = {"content.xml": "OpenDocument (ODS)", "xl/workbook.bin": "XLSB", "Index/Document.iwa": "Numbers"}


def not_read(name: str) -> Unreadable:
    return Unreadable(Fault(_("This file's format is %(name)s. Save it as XLSX or CSV.") % {"name": name}))


def refuse_compound_file(content: bytes) -> None:
    """Excel keeps both an old workbook and an encrypted new one in this container, which names its streams."""
    if not content.startswith(_COMPOUND_FILE):
        return
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise Unreadable(Fault(_("This workbook has a password. Save a copy without one.")))
    if "Workbook".encode("utf-16-le") in content or "Book\0".encode("utf-16-le") in content:
        raise not_read("Excel 97-2003 (XLS)")


def refuse_other_archive(parts: Collection[str]) -> None:
    for part, name in _TELLING_PARTS.items():
        if part in parts:
            raise not_read(name)
    if not any(part.startswith("xl/") for part in parts):
        raise Unreadable(
            Fault(_("This is an archive or a document, not a workbook. Send the XLSX or CSV file itself."))
        )
