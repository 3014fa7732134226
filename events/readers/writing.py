"""Writes tables that a person will edit in a spreadsheet, so that they come back as they went."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

# What a spreadsheet would run as a formula, strip of its zeros or round. `tidy` takes the apostrophe off again.
_AT_RISK = re.compile(r"[=+@]|-(?![0-9.,]*$)|(?:0[0-9]+|[0-9]{12,})$")
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_table(path: Path, rows: Iterable[Sequence[str]], title: str) -> None:
    """A workbook if the path ends in .xlsx, and otherwise CSV."""
    with replacing(path) as draft:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(draft, rows, title)
        else:
            with draft.open("w", encoding="utf-8-sig", newline="") as out:  # Excel needs the mark.
                write_csv(out, rows)


def write_csv(out: TextIO, rows: Iterable[Sequence[str]]) -> None:
    guarded = ([f"'{cell}" if _AT_RISK.match(cell) else cell for cell in map(writable, row)] for row in rows)
    csv.writer(out, lineterminator="\n").writerows(guarded)


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """The old file stays whole, and can be read, until the new one is complete."""
    draft = path.with_name(f".{path.name}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_workbook(path: Path, rows: Iterable[Sequence[str]], title: str) -> None:
    """Every column is formatted as text, so that what is typed into it stays as typed."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = title[:31]
    for number, row in enumerate(rows, 1):
        for index, text in enumerate(row, 1):
            cell = sheet.cell(number, index, writable(text))
            cell.data_type, cell.number_format = "s", "@"
            if number == 1:
                column = sheet.column_dimensions[get_column_letter(index)]
                column.width, column.number_format = max(20, len(text) + 2), "@"
    sheet.freeze_panes = "A2"
    book.save(path)
