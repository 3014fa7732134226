"""An .xlsx workbook's sheets as rows of cells, each with the value that the sheet shows in full."""

import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import repeat
from typing import IO, Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import to_excel

from events.readers.cells import Exact, Row, Stamp, Unsaved, tidy
from events.readers.report import Unreadable
from events.readers.source import Source, scratch_file

LARGEST_UNPACKED_BYTES = 1_000_000_000
TIGHTEST_PACKING = 200  # Rows are numbered, so even a sheet of equal cells packs less than 50 to 1.
_SMALL_BYTES = 20_000_000
MOST_ROWS = 1_048_576  # Excel's own.

_UNSAVED = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></|</(?:\w+:)?c>)")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class Workbook:
    def __init__(self, source: Source, stack: ExitStack) -> None:
        with source.bytes() as data, _guarded():
            self._data = _unpacked(data, stack) if source.packed else data
            _check_archive(self._data)
            self._book: Any = load_workbook(self._data, read_only=True, data_only=True, keep_links=False)
            self.sheets = {sheet.title: sheet.sheet_state == "visible" for sheet in self._book.worksheets}
        self.epoch: datetime = self._book.epoch

    def rows(self, name: str) -> Iterator[Row]:
        with _guarded():
            sheet = self._book[name]
            unsaved, merged = _scan(sheet)
            formulas = _cells(load_workbook(self._data, read_only=True)[name]) if unsaved else repeat(())
            carried: dict[int, tuple[int, str]] = {}
            for number, (row, written) in enumerate(zip(_cells(sheet), formulas, strict=False), 1):
                if number > MOST_ROWS:
                    raise Unreadable(f"the sheet {name} goes beyond the limit of {MOST_ROWS:,} rows")
                cells = ["" if cell.value is None else self._text(cell.value, cell.number_format) for cell in row]
                for index, cell in enumerate(written):
                    if cell.data_type == "f" and not cells[index] and row[index].data_type == "n":
                        cells[index] = Unsaved(cell.value if isinstance(cell.value, str) else "=")
                if merged:
                    _fill_down(number, cells, merged, carried)
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield Row(number, cells)

    def _text(self, value: object, shown: str) -> str:
        match value:
            case bool():
                return str(value).lower()
            case int() | float():
                return _number(value, shown)
            case datetime() if value.year < 1905:  # More than a day, in a format for times of day.
                return _span(timedelta(days=to_excel(value, self.epoch)))  # type: ignore[no-untyped-call]
            case timedelta():
                return _span(value)
            case datetime():
                return Stamp(value.isoformat().removesuffix("T00:00:00"))
            case date() | time():
                return Stamp(value.isoformat())
        return tidy(str(value).replace("_x000D_", ""))


@contextmanager
def _guarded() -> Iterator[None]:
    """openpyxl raises whatever a damaged part happens to cause, and warns of features that hold no values."""
    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        yield
    except Unreadable:
        raise
    except Exception as fault:
        raise Unreadable(f"the workbook is damaged ({str(fault)[:100]}); open it and save it again") from None


def _unpacked(data: IO[bytes], stack: ExitStack) -> IO[bytes]:
    copy = scratch_file(stack)
    while chunk := data.read(1 << 20):
        copy.write(chunk)
        _check_size(copy.tell())
    return copy


def _check_archive(data: IO[bytes]) -> None:
    parts = zipfile.ZipFile(data).infolist()
    size_bytes = sum(part.file_size for part in parts)  # zipfile never unpacks more than a part declares.
    _check_size(size_bytes)
    if size_bytes > max(_SMALL_BYTES, TIGHTEST_PACKING * data.seek(0, os.SEEK_END)):
        raise Unreadable(f"it unpacks to more than the limit of {TIGHTEST_PACKING} times its size; save it as CSV")
    names = {part.filename for part in parts}
    if "[Content_Types].xml" not in names or not any(re.fullmatch(r"xl/workbook\d*\.xml", name) for name in names):
        raise Unreadable("it is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx or CSV")


def _check_size(size_bytes: int) -> None:
    if size_bytes > LARGEST_UNPACKED_BYTES:
        raise Unreadable(f"it unpacks to more than the limit of {LARGEST_UNPACKED_BYTES:,} bytes; save it as CSV")


def _cells(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would lose rows in silence.
    yield from sheet.iter_rows()


def _scan(sheet: Any) -> tuple[bool, dict[int, dict[int, int]]]:
    """What openpyxl does not tell when it streams: whether a formula lacks its result, and cells merged downwards."""
    unsaved, tail = False, b""
    merged: dict[int, dict[int, int]] = {}
    with sheet._get_source() as xml:
        while chunk := xml.read(1 << 20):
            text, tail = tail + chunk, chunk[-200:]
            unsaved = unsaved or bool((b"f>" in text or b"f " in text) and _UNSAVED.search(text))
            for span in _MERGED.findall(text):
                left, top, _, bottom = (edge or 1 for edge in range_boundaries(span.decode()))
                if bottom > top:
                    merged.setdefault(top, {})[left - 1] = bottom
    return unsaved, merged


def _fill_down(
    number: int, cells: list[str], merged: dict[int, dict[int, int]], carried: dict[int, tuple[int, str]]
) -> None:
    """A merged label belongs to each of its rows. A merged number is not repeated, or it would count twice."""
    if any(cells):
        for index, (bottom, cell) in carried.items():
            if number <= bottom:
                cells.extend([""] * (index + 1 - len(cells)))
                cells[index] = cell
    for index, bottom in merged.get(number, {}).items():
        if index < len(cells) and type(cells[index]) is not Exact:
            carried[index] = (bottom, cells[index])


def _number(value: float, shown: str) -> str:
    number = Decimal(f"{value:.15g}")  # A spreadsheet's precision: the rest is binary noise.
    if "%" in shown and "%" in _LITERALS.sub("", shown):
        return Exact(f"{number.scaleb(2):f}%")
    if len(shown) > 1 and not shown.strip("0") and 0 <= value < 1e15 and value == int(value):
        return Exact(f"{int(value):0{len(shown)}}")
    return Exact(f"{number:f}" if abs(value) < 1e15 else f"{value:.14E}")


def _span(length: timedelta) -> str:
    minutes, seconds = divmod(round(abs(length).total_seconds()), 60)
    return Stamp(f"{'-' if length < timedelta() else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}")
