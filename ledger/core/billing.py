"""What a scheme says when a period closes: all that is due. The engine issues what was not yet billed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from ledger.core.books import Books
from ledger.core.periods import Period


class Closing(NamedTuple):
    period: Period
    on: date  # The date of the documents.
    party: str | None = None  # For a scheme whose parties close one at a time.
    interim: bool = False  # Issues what is payable so far, and leaves the period open.


class Line(NamedTuple):
    """The whole amount due under one code and scope. The party pays it if positive, and is paid it if not."""

    party: str
    code: str
    amount_minor: int
    clause: str
    working: Sequence[str]
    scope: str = ""


class Bill(NamedTuple):
    lines: Sequence[Line]
    # What the lines restate: whatever was billed for these periods, under the codes and scopes
    # that `restates` accepts, is taken off them, and is credited if it has no line now.
    periods: Sequence[str]
    restates: Callable[[str, str], bool] = lambda code, scope: True
    # What the operator collects and keeps because nobody qualifies for it: shown with the close, on no document.
    retained: Sequence[Line] = ()


def _fixes_nothing(closing: Closing, books: Books) -> Mapping[str, str]:
    return {}


@dataclass(frozen=True, kw_only=True)
class Billing:
    """Each function raises Refused, naming everything that is wrong or missing."""

    # The period that a label names, for the party if one was given.
    period: Callable[[str, str | None, Books], Period]
    # The periods, each with its party if the scheme needs one, that a schedule should close in turn.
    periods: Callable[[Books], Sequence[tuple[Period, str | None]]]
    # The inputs that this close fixes for good. They are recorded, and subjects that read them
    # are assessed again, before `bill` is asked.
    fix: Callable[[Closing, Books], Mapping[str, str]] = _fixes_nothing
    bill: Callable[[Closing, Books], Bill]
    by_party: bool = False
    interim: bool = False
    title: str = ""  # The rulebook's own name for its documents, if it has one.
    nil_returns: bool = False  # A period's first close keeps lines of 0, and so issues even when nothing is due.
