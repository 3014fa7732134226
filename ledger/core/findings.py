"""What a rule answers: everything that is true of its subject now. The engine works out what changed."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from msgspec import Struct, field

from ledger.core.subjects import Key


class Charge(NamedTuple):
    key: str  # With the measure, tells it from the subject's other charges, for ever.
    measure: str
    payer: str
    payee: str
    amount_minor: int
    date: date
    period: str
    clause: str
    why: Callable[[], Sequence[str]]  # The lines of its explanation, written only when they are wanted.
    scope: str = ""  # A part of the market that is accounted for apart, such as a GSP Group.


class Deadline(Struct, frozen=True, order=True):
    """Something that a party can still do in time."""

    at: datetime  # With its zone. From this instant it is missed.
    measure: str
    party: str
    cost_minor: int
    what: str
    charged_on: date  # The date that the charge would bear.


class Tally(NamedTuple):
    """One occurrence for a report to count, such as a task met in time."""

    period: str
    party: str
    measure: str
    outcome: str


class Remark(NamedTuple):
    """An event that waits for another fact, or that was counted but deserves a look."""

    kind: Literal["waiting", "flagged", "failed"]  # The engine remarks "failed" when a rule raises.
    event: str
    reason: str


class Findings(Struct):
    charges: list[Charge] = field(default_factory=list)
    tallies: list[Tally] = field(default_factory=list)


class Fold(Struct, frozen=True):
    """Lets the next event cost the same however long the subject's history is.

    The next Case carries `state` and only the facts that are new. The `settled` findings stand
    without being stated again, until the subject is reworked from its whole file.
    """

    state: str
    settled: Findings


class Assessment(Findings):
    deadlines: list[Deadline] = field(default_factory=list)  # Each is also a time to look again.
    wake: datetime | None = None  # Another time to look again, with its zone.
    notes: dict[Key, str] = field(default_factory=dict)  # For other files. A changed note wakes its readers.
    remarks: list[Remark] = field(default_factory=list)
    fold: Fold | None = None
