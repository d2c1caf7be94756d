"""An empty workbook to fill in. Unlike CSV, it opens the same way in every country."""

import io
from collections.abc import Iterable

from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.styles import Font

ROWS_FOR_A_LOT = 6


def template_workbook(contracts: Iterable[str]) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.append([_("Contract"), f"{_('Price')} (€/MWh)", f"{_('Quantity')} (MW)"])
    for contract in contracts:
        for _row in range(ROWS_FOR_A_LOT):
            sheet.append([contract])
    for column in "ABC":
        sheet[f"{column}1"].font = Font(bold=True)
        sheet.column_dimensions[column].width = 20
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
