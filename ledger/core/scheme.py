"""A rulebook, as the engine sees it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from events.base import Event
from ledger.core import cash
from ledger.core.billing import Billing
from ledger.core.books import Books
from ledger.core.catalogue import Catalogue
from ledger.core.findings import Assessment
from ledger.core.reports import Level, Position, Table, uncapped_positions
from ledger.core.subjects import Case, File, Key
from ledger.core.terms import Terms

Assessor = Callable[[Case], Assessment]
Vet = Callable[[Any, Callable[[Key], File]], str | None]


class Measure(NamedTuple):
    name: str
    clause: str
    about: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Scheme:
    """Every function here is pure: the same facts, rules and clock give the same answer."""

    name: str
    title: str
    currency: str
    zone: ZoneInfo  # Of times without an offset, unless the scheme's own facts say otherwise.
    operator: str  # The party that issues documents, and stands on the other side of their lines.
    # Raise it when routing, a rule's results or the shape of its notes or folded state change.
    # Existing ledgers then file and assess the scheme's events afresh, and post the differences.
    version: int = 1

    contracts: Sequence[type[Event]]
    parameters: Catalogue
    measures: Sequence[Measure]

    # The files that an event belongs in, judged by the event alone.
    route: Callable[[Any], Iterable[Key]]
    # The rule for each kind of subject, senders of notes before their readers. A kind with
    # no rule is only a file, for other subjects and for reports to read.
    assessors: Mapping[str, Assessor]
    # By event type: a reason to refuse an event in the light of the files as they stand.
    # The same event may arrive before those facts, so its rule must cope with it all the same.
    vets: Mapping[str, Vet] = field(default_factory=dict)
    # Where the files give an event a zone other than `zone`: that zone, or None while it is not known.
    zone_of: Callable[[Any, Callable[[Key], File]], ZoneInfo | None] | None = None

    billing: Billing
    terms: Terms = field(default_factory=Terms)
    performance: Callable[[str, Books], Sequence[Level]]
    positions: Callable[[Books], Sequence[Position]] = uncapped_positions
    tables: Mapping[str, Table] = field(default_factory=dict)  # By name: its own report on a period.

    @cached_property
    def kinds(self) -> Mapping[str, Assessor]:
        """Its `assessors`, and those of the subjects that every scheme has."""
        return {**self.assessors, **cash.assessors(self.operator)}
