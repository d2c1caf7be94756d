"""Everything that a page or a download says, as text."""

import io
import re
from zipfile import ZipFile

from pypdf import PdfReader

OPAQUE = (
    (r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d[\d:.+Z]*", "<time>"),
    (r"\d\d:\d\d(:\d\d)?", "<time>"),
    (r"[0-9a-f]{8}(-\s*[0-9a-f]{4}){3}-\s*[0-9a-f]{12}", "<id>"),
    (r"[0-9a-f]{32,}(\s+[0-9a-f]+\b)?", "<hash>"),
    (r'(csrfmiddlewaretoken" value=")\w+', r"\1"),
)


def text_of(content):
    if content.startswith(b"%PDF"):
        return "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        with ZipFile(io.BytesIO(content)) as zipped:
            return "\n".join(text_of(zipped.read(name)) for name in zipped.namelist())
    return content.decode(errors="replace")


def without_opaque_values(text):
    """Ids, salted hashes, signatures and clock readings differ from run to run and say nothing."""
    for pattern, mask in OPAQUE:
        text = re.sub(pattern, mask, text)
    return text
