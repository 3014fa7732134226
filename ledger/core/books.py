"""What a scheme may read when it reports on a period or bills it."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import NamedTuple, Protocol

from ledger.core.clock import Clock
from ledger.core.findings import Remark, Tally
from ledger.core.rules import Rules
from ledger.core.subjects import Closed, File, Key


class Balance(NamedTuple):
    """The sum of the entries between two parties for one measure (or line code), scope and period."""

    period: str
    measure: str
    scope: str
    payer: str
    payee: str
    amount_minor: int


class Posted(NamedTuple):
    """A charge that stands in the ledger."""

    id: str
    scheme: str
    measure: str
    scope: str
    payer: str
    payee: str
    amount_minor: int
    date: date
    period: str


class Books(Protocol):
    """One scheme's part of the ledger, all as of one moment."""

    @property
    def rules(self) -> Rules: ...

    @property
    def clock(self) -> Clock: ...

    def file(self, key: Key) -> File: ...

    def files(self, prefix: Key) -> Mapping[Key, File]:
        """Every file that is not empty and whose key goes on from `prefix`."""

    def accrued(self, periods: Collection[str] | None = None) -> Sequence[Balance]:
        """The charges that stand, summed; for all periods if none is named."""

    def charges(self, period: str) -> Sequence[Posted]: ...

    def tallies(self, period: str) -> Mapping[Tally, int]: ...

    def remarks(self, prefix: Key = ()) -> Sequence[Remark]: ...

    def closes(self) -> Sequence[Closed]:
        """Oldest first. While a close is being billed, it is the last."""
