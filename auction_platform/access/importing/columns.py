"""The spreadsheet's columns and words, in each of the site's languages, and its template."""

import io
from collections.abc import Iterable, Mapping

from django.conf import settings
from django.utils import translation
from django.utils.text import capfirst, slugify
from django.utils.translation import gettext, gettext_noop
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.worksheet.datavalidation import DataValidation

MAX_ROWS = 500
VIEW_ONLY = "view_only"
HEADINGS = {
    "code": gettext_noop("Member"),
    "name": gettext_noop("Name"),
    "last_resort": gettext_noop("last-resort supplier (CUR)"),
    "took_part_before": gettext_noop("has taken part elsewhere"),
    "eic": gettext_noop("EIC code"),
    "lei": gettext_noop("LEI"),
    "telephone": gettext_noop("telephone"),
    "account": gettext_noop("Trading account"),
    "settlement": gettext_noop("settlement"),
    "username": gettext_noop("Username"),
    "email": gettext_noop("E-mail"),
    "role": gettext_noop("role"),
    "language": gettext_noop("Language"),
}
OTHER_HEADINGS = {
    "member code": "code",
    "member name": "name",
    "CUR": "last_resort",
    "EIC": "eic",
    "phone": "telephone",
    "account": "account",
    "user": "username",
    "e-mail address": "email",
}
_YES_OR_NO = {"yes": gettext_noop("Yes"), "no": gettext_noop("No")}
CHOICES = {
    "last_resort": _YES_OR_NO,
    "took_part_before": _YES_OR_NO,
    "settlement": {"financial": gettext_noop("financial"), "physical": gettext_noop("physical")},
    "role": {
        "trader": gettext_noop("trader"),
        VIEW_ONLY: gettext_noop("view only"),
        "operator": gettext_noop("operator"),
        "regulator": gettext_noop("regulator"),
    },
    "language": {code: code for code, _name in settings.LANGUAGES},
}


def heading(column: str) -> str:
    return str(capfirst(gettext(HEADINGS[column])))


def offered(column: str) -> list[str]:
    if column == "language":
        return list(CHOICES[column])
    return [gettext(word) for word in CHOICES[column].values()]


def spelling(text: str) -> str:
    """Without case, accents, spaces and signs."""
    return slugify(text).replace("-", "").replace("_", "")


def meanings(words: Mapping[str, str], synonyms: Iterable[tuple[str, str]] = ()) -> dict[str, str]:
    """What each spelling stands for, whichever language the file is in."""
    found = {spelling(text): meaning for text, meaning in synonyms}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.update({spelling(gettext(word)): meaning for meaning, word in words.items()})
    return found | {spelling(meaning): meaning for meaning in words}


def choice_meanings(column: str) -> dict[str, str]:
    synonyms = {"true": "yes", "1": "yes", "x": "yes", "false": "no", "0": "no"}
    for code, _name in settings.LANGUAGES:
        language = translation.get_language_info(code)
        synonyms.update({language["name"]: code, language["name_local"]: code})
    return meanings(CHOICES[column], [pair for pair in synonyms.items() if pair[1] in CHOICES[column]])


def template_workbook() -> bytes:
    """Its cells are formatted as text, so that a spreadsheet keeps a code's leading zeros and a number's plus sign."""
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.append([heading(column) for column in HEADINGS])
    sheet.freeze_panes = "B2"
    for column, cell in zip(HEADINGS, sheet[1], strict=True):
        letter = cell.coordinate.removesuffix("1")
        cell.font = Font(bold=True)
        sheet.column_dimensions[letter].width = 26
        sheet.column_dimensions[letter].number_format = "@"
        if column in CHOICES:
            choices = DataValidation(type="list", formula1=f'"{",".join(offered(column))}"', allow_blank=True)
            choices.add(f"{letter}2:{letter}{MAX_ROWS + 1}")
            sheet.add_data_validation(choices)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
