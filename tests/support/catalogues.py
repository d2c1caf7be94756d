"""Finds the texts marked for translation. Run as a program, it brings the catalogues up to date."""

import ast
import io
import re
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parents[2]
LOCALE = ROOT / "auction_platform" / "locale"
LANGUAGES = {"pt": "European Portuguese", "es": "Spanish of Spain"}
DOMAINS = ("django", "djangojs")
# Texts of Django and Django REST framework that the site can show, and that they leave in English or translate badly.
LIBRARY_TEXTS = (
    "%(datetime)s couldn’t be interpreted in time zone %(current_timezone)s; it may be ambiguous or it may not exist.",
    "Add another %(verbose_name)s",
    "Ensure this field has at least {min_length} elements.",
    "Ensure this field has no more than {max_length} elements.",
    "Error:",
    "Invalid input.",
    "Save and add another",
    "Save and continue editing",
    "The %(name)s “%(obj)s” was deleted successfully.",
    "The {name} “{obj}” was added successfully.",
    "The {name} “{obj}” was added successfully. You may add another {name} below.",
    "The {name} “{obj}” was changed successfully.",
    "The {name} “{obj}” was changed successfully. You may add another {name} below.",
    "The {name} “{obj}” was changed successfully. You may edit it again below.",
    "You do not have permission to perform this action.",
    ("Please submit at least %(num)d form.", "Please submit at least %(num)d forms."),
    ("Please submit at most %(num)d form.", "Please submit at most %(num)d forms."),
    (
        "This password is too short. It must contain at least %d character.",
        "This password is too short. It must contain at least %d characters.",
    ),
)
_MARKERS = {"_": None, "gettext": None, "gettext_lazy": None, "gettext_noop": None}
_TEMPLATE_CALL = re.compile(r"""\b(?:gettext|_)\((u?'(?:[^'\\]|\\.)*'|u?"(?:[^"\\]|\\.)*")\)""")
_NO_DATE = datetime(2000, 1, 1, tzinfo=UTC)  # so that the same texts compile to the same bytes
_PLURALS = "nplurals=2; plural=(n != 1);"
_HEADER = """\
# {name}. Model-translated, and not reviewed by a native speaker.
# docs/languages.md says how to update this file.
msgid ""
msgstr ""
"Language: {language}\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: {plurals}\\n"

"""


def texts_in(path):
    if path.suffix == ".html":
        return [ast.literal_eval(text) for text in _TEMPLATE_CALL.findall(templatize(path.read_text("utf-8")))]
    with path.open("rb") as source:
        method = "python" if path.suffix == ".py" else "javascript"
        return [found[1] for found in extract(method, source, _MARKERS, options={"parse_template_string": True})]


def sources(domain):
    if domain == "djangojs":
        return sorted(ROOT.glob("static/js/**/*.js"))
    return sorted([*ROOT.glob("auction_platform/**/*.py"), *ROOT.glob("templates/**/*.html")])


def marked(domain):
    """Each marked text, with the first file that has it."""
    texts = dict.fromkeys(LIBRARY_TEXTS if domain == "django" else (), "Django")
    for path in sources(domain):
        for text in texts_in(path):
            texts.setdefault(text, path.relative_to(ROOT).as_posix())
    return texts


def po_file(language, domain):
    return LOCALE / language / "LC_MESSAGES" / f"{domain}.po"


def read(language, domain):
    with po_file(language, domain).open("rb") as source:
        return read_po(source, abort_invalid=True)


def forms(text):
    """A text with a plural is a pair."""
    return text if isinstance(text, tuple) else (text,)


def is_translated(message):
    return all(forms(message.string)) and not message.fuzzy


def update(language, domain, texts):
    """Add the new texts, untranslated, drop those no longer marked, and compile."""
    old, new = read(language, domain), Catalog(language, fuzzy=False, creation_date=_NO_DATE, revision_date=_NO_DATE)
    new.mime_headers = [("Plural-Forms", _PLURALS)]
    for text, path in texts.items():
        kept = old.get(text)
        empty = ("", "") if isinstance(text, tuple) else ""
        message = new.add(text, kept.string if kept else empty, locations=[(path, None)])
        message.flags = {"fuzzy"} if kept and kept.fuzzy else set()
    body = io.BytesIO()
    write_po(body, new, width=0, omit_header=True, include_lineno=False)
    header = _HEADER.format(name=LANGUAGES[language], language=language, plurals=_PLURALS)
    po_file(language, domain).write_bytes(header.encode() + body.getvalue().rstrip() + b"\n")
    with po_file(language, domain).with_suffix(".mo").open("wb") as output:
        write_mo(output, new)
    return sum(1 for message in new if message.id and not is_translated(message))


if __name__ == "__main__":
    for domain in DOMAINS:
        texts = marked(domain)
        for language in LANGUAGES:
            left = update(language, domain, texts)
            print(f"{po_file(language, domain).relative_to(ROOT)}: {len(texts)} texts, {left} to translate")
