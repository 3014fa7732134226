"""Rows that people put in a table and that are not data."""

import re
from collections.abc import Sequence

from events.readers import numbers
from events.readers.cells import Unsaved, is_empty, narrow

_MENTION = re.compile(r"total|sum|average", re.IGNORECASE)
_TOTAL = re.compile(
    r"(?:grand |sub[ -]?|overall )?(?:totals?|sum|average)(?: (?:for|of|all)\b.*| ?\(.*\))?:?", re.IGNORECASE
)
_PERHAPS_TOTAL = re.compile(r"(?:grand |sub[ -]?)?totals? .*|.* (?:sub[ -]?)?totals?:?", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[£$€%#].*|[dmyhs/:. -]+|y(?:es)?/no?|[kmg]wh|utc|gbp|aud|no\.?|per ?cent|(?:min|sec|hr)s?"
    r"|(?:minute|second|hour|day|number|count|text|date|time|code|unit|customer)s?",
    re.IGNORECASE,
)
_PROSE = re.compile(r"[^\W\d]{2}(?::| +[^\W\d])|\d rows?\b")


def totals_label(cells: Sequence[str]) -> str | None:
    """The label of a row that holds only numbers beside a word such as "Total"."""
    if not _MENTION.search(" ".join(cells)):
        return None
    words = [cell for cell in cells if not (is_empty(cell) or type(cell) is Unsaved or numbers.written(narrow(cell)))]
    return words[0] if words and all(is_total(word) or _PERHAPS_TOTAL.fullmatch(word[:200]) for word in words) else None


def is_total(label: str) -> bool:
    """Not so "Total Gas", which may be a supplier."""
    return bool(_TOTAL.fullmatch(label[:200]))


def is_units(cells: Sequence[str]) -> bool:
    filled = [narrow(cell) for cell in cells if not is_empty(cell)]
    units = [cell for cell in filled if _UNIT.fullmatch(cell) and cell.lower() not in ("y", "s", "no")]
    return 2 * len(units) >= len(filled) > 0 and not any(re.search("[1-9]", cell) for cell in filled)


def is_note(cells: Sequence[str], width: int) -> bool:
    """A footnote or a subheading: words, alone on a row of a wider table."""
    filled = [cell for cell in cells if cell]
    return (
        width > 2
        and len(filled) == 1
        and bool(_PROSE.search(filled[0]))
        and len(re.findall("[,;\t|]", filled[0])) < width - 1
    )
