"""Every kind of file is first brought to rows of text."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

_INVISIBLE = {0xA0: " ", 0x2007: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([=+\-@].*|[0-9]+)""", re.DOTALL)
_NOT_A_WORD = re.compile(r"[\W_]+")
_EMPTY = frozenset(["", "-", "--", "–", "\u2014", "na", "n/a", "n.a.", "null", "none", "nan", "nat", "<na>", "\\n"])


class Exact(str):
    """A number that the file stores as a number, so that its point is a decimal point."""


class Stamp(str):
    """A date or a time that a workbook stores as one, in ISO form."""


class Nested(str):
    """A JSON list, object or flag, as JSON text."""


class Unsaved(str):
    """A workbook's formula, whose result was not saved with it."""


class Row(NamedTuple):
    number: int
    cells: Sequence[str]
    names: tuple[str, ...] = ()  # Of its columns, once they are known.
    fault: str = ""  # Why the row cannot be read at all.
    text: str = ""  # As the file has it, where the cells would not show that.


def tidy(cell: str) -> str:
    """Without what pasting and exporting add, and with each accented letter in one form."""
    if not cell.isascii():
        cell = same_letters(cell)
    cell = cell.strip(" \t\r\n\0")
    if cell[:1] in "='" and (match := _KEPT_AS_TEXT.fullmatch(cell)):
        return match[1] or match[2] or ""
    return cell


def same_letters(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE))


def narrow(text: str) -> str:
    """Full-width digits and letters as ordinary ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def fold(text: str) -> str:
    """The same for any case, spacing and punctuation."""
    return _NOT_A_WORD.sub("", narrow(text).casefold())


def loosely(text: str) -> str:
    """The same for any case and any amount of space."""
    return " ".join(narrow(text).casefold().split())


def is_empty(cell: str) -> bool:
    return len(cell) < 5 and cell.lower() in _EMPTY


def quoted(cell: str) -> str:
    return repr(str(cell) if len(cell) <= 60 else cell[:57] + "...")
