"""Tables as an Excel workbook."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from itertools import chain, islice
from typing import Any, NamedTuple

from ledger.core.errors import Refused
from services.formats import cell_text

_MOST_ROWS = 1_048_576
_ROWS_MEASURED = 200
_WIDEST_COLUMN = 70
_EXACT_DIGITS = 15  # A spreadsheet's numbers are floats.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Sheet(NamedTuple):
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[object]]


def workbook(sheets: Iterable[Sheet]) -> bytes:
    """Numbers and dates are written as such. Text stays text, even where it starts like a formula."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for name, columns, rows in sheets:
        if len(rows := list(rows)) >= _MOST_ROWS:
            raise Refused(f"{name} has {len(rows):,} rows, more than a sheet holds; write it as CSV")
        sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", _writable(name))[:31])
        sheet.freeze_panes = "A2"
        for number, cells in enumerate(zip(*chain([columns], islice(rows, _ROWS_MEASURED)), strict=True), 1):
            widest = max(len(f"{cell:,f}" if isinstance(cell, Decimal) else cell_text(cell)) for cell in cells)
            sheet.column_dimensions[get_column_letter(number)].width = min(widest + 3, _WIDEST_COLUMN)
        headings = [_cell(sheet, column) for column in columns]
        for heading in headings:
            heading.font = bold
        sheet.append(headings)
        for row in rows:
            sheet.append([_cell(sheet, value) for value in row])
    out = BytesIO()
    book.save(out)
    return out.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet)
    if value is None or isinstance(value, int) or (isinstance(value, date) and not _zoned(value)):
        cell.value = value
    elif isinstance(value, Decimal) and len(value.as_tuple().digits) <= _EXACT_DIGITS:
        cell.value = value
        cell.number_format = f"#,##0.{'0' * -int(value.as_tuple().exponent)}".rstrip(".")
    else:
        cell.value = _writable(cell_text(value))
        cell.data_type = "s"
        cell.quotePrefix = True  # So that it stays text when someone edits the cell.
    return cell


def _zoned(value: date) -> bool:
    return isinstance(value, datetime) and value.tzinfo is not None


def _writable(text: str) -> str:
    return _UNWRITABLE.sub(lambda match: ascii(match[0])[1:-1], text)
