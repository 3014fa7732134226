"""Lines of text as rows of cells."""

import csv
import re
from collections import deque
from collections.abc import Iterator

from events.readers.cells import Row, tidy
from events.readers.text import LONGEST_LINE_CHARS

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}

_MOST_QUOTED_LINES = 50
_BAD_QUOTE = 'a quotation mark is not closed; write "" for one inside a quoted cell'

csv.field_size_limit(LONGEST_LINE_CHARS)


class _Open(Exception):
    """The text ends inside a quoted cell."""


def split(lines: Iterator[Row], separator: str) -> Iterator[Row]:
    """A stray quotation mark costs its own row, and does not swallow the rows after it."""
    ahead: deque[Row] = deque()
    while line := ahead.popleft() if ahead else next(lines, None):
        cells: list[str] | None
        if line.fault:
            yield line
            continue
        try:
            cells = _cells(line.text, separator) if '"' in line.text else line.text.split(separator)
        except _Open:
            cells = _continued(line.text, lines, ahead, separator)
        except csv.Error:
            cells = _forgiven(line.text, separator)
        if cells is None:
            yield Row(line.number, line.text.split(separator), fault=_BAD_QUOTE, text=line.text)
        else:
            yield Row(line.number, [*map(tidy, cells)])


def _cells(text: str, separator: str, *, strict: bool = True) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=strict))
    except csv.Error as fault:
        raise _Open if "end of data" in str(fault) else fault from None


def _forgiven(text: str, separator: str) -> list[str] | None:
    """A space after a closing mark, or a quoted word at the start of a cell."""
    if text.count('"') % 2:
        return None
    quoted_cell = f'(?: *"(?:[^"]|"")*+" *|(?: *"[^"{separator}]*")?[^"{separator}]*+)'
    edge = re.escape(separator)
    if re.fullmatch(f"{quoted_cell}(?:{edge}{quoted_cell})*+", text):
        return _cells(text, separator, strict=False)
    return None


def _continued(first: str, lines: Iterator[Row], ahead: deque[Row], separator: str) -> list[str] | None:
    """A row with a line break inside a cell. Lines that turn out not to belong to it are left in `ahead`."""
    texts, size, tries = [first], len(first), 0
    for line in _looking(ahead, lines):
        texts.append(line.text)
        size += len(line.text) + 1
        if line.fault or size > LONGEST_LINE_CHARS or tries > _MOST_QUOTED_LINES:
            return None
        if '"' not in line.text:
            continue
        tries += 1
        try:
            cells = _cells("\n".join(texts), separator)
        except _Open:
            continue
        except csv.Error:
            return None
        if len(cells) > 2 and all(text.count(separator) >= len(cells) - 1 for text in texts):
            return None  # Each line is a whole row.
        for _ in texts[1:]:
            ahead.popleft()
        return cells
    return None


def _looking(ahead: deque[Row], lines: Iterator[Row]) -> Iterator[Row]:
    yield from ahead
    for line in lines:
        ahead.append(line)
        yield line
