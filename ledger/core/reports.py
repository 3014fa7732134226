"""The rows that a scheme gives to `performance`, `liabilities` and `report`."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from types import MappingProxyType
from typing import NamedTuple

from ledger.core.books import Books

Cell = str | int | Decimal | None
TableRow = Sequence[Cell | date]


class Level(NamedTuple):
    """A measured level or factor, charged or not."""

    party: str
    measure: str
    value: int | Decimal | None
    details: Mapping[str, Cell] = MappingProxyType({})  # The scheme's own columns.


class Position(NamedTuple):
    """Where a party would stand, over all periods, if each closed on what is known now."""

    party: str
    accrued_minor: int  # What it pays, before caps.
    after_caps_minor: int
    credits_minor: int = 0  # What is paid to it.
    cap_minor: int | None = None  # Its cap in the latest period, if that is known.
    note: str = ""
    against_cap_minor: int | None = None  # The part of what has accrued that this cap limits, before it does.


class Table(NamedTuple):
    """One table of a report. Its first column is `party`: whose row it is."""

    title: str
    columns: Sequence[str]
    rows: Callable[[str, Books], Iterable[TableRow]]  # For a period's label.


def uncapped_positions(books: Books) -> list[Position]:
    """For a scheme whose parties owe just what they are charged."""
    owed: Counter[str] = Counter()
    for balance in books.accrued():
        owed[balance.payer] += balance.amount_minor
    return [Position(party, amount, amount) for party, amount in owed.items()]
