"""What a meter's rules need to know of its supply point, by Business Day."""

from collections.abc import Sequence
from datetime import datetime
from typing import TypeVar

from msgspec import Struct

from events import cma
from events.base import Event, instant
from ledger.core.subjects import File
from ledger.schemes.cma.table import LONDON, Table

T = TypeVar("T")


class SupplyPoint(Struct, frozen=True):
    """Each series is in order, and an item stands from its day until the next."""

    registrations: list[tuple[int, cma.Registration]]
    notified: list[tuple[int, str]]
    vacant: list[tuple[int, bool]]
    disconnected: list[tuple[int, bool]]

    def responsible(self, day: int) -> str | None:
        """The provider of the latest T003.1 in effect, else of the latest T002.0 sent by then."""
        registration = _on(self.registrations, day)
        return registration.lp if registration else _on(self.notified, day)

    def idle(self, day: int) -> bool:
        return bool(_on(self.vacant, day) or _on(self.disconnected, day))

    def registered_on(self, day: int) -> bool:
        return day in dict(self.registrations)

    def registration_known_at(self, moment: datetime) -> cma.Registration | None:
        """Of the T003.1s received by then, the one with the latest Registration Start Date."""
        by = instant(moment, LONDON)
        return next((each for _, each in reversed(self.registrations) if instant(each.at, LONDON) <= by), None)

    def changes(self) -> list[int]:
        """The days that differ from the day before, for R10. A provider pays from the day after it takes over."""
        payers = [day + 1 for day, _ in (*self.registrations, *self.notified)]
        return payers + [day for day, _ in (*self.vacant, *self.disconnected)]


def supply_point(file: File, table: Table) -> SupplyPoint:
    point = SupplyPoint([], [], [], [])
    facts = file.facts
    if len(facts) > 1:
        facts = sorted(facts, key=lambda fact: (str(getattr(fact, "effective", "")), fact.precedence(LONDON)))
    for fact in facts:
        match fact:
            case cma.Registration():
                point.registrations.append((table.number(fact.effective), fact))
            case cma.NewSpidForProvider():
                point.notified.append((table.day_of(fact.at), fact.lp))
            case cma.Vacancy():
                point.vacant.append((table.number(fact.effective), fact.vacant))
            case cma.SpidStatus() if fact.status != "TTRAN":
                point.disconnected.append((table.number(fact.effective), fact.status != "REC"))
    return point


def bears_by(fact: Event, day: int, table: Table) -> bool:
    """Whether a fact in a supply point's file can bear on this day or an earlier one."""
    match fact:
        case cma.Registration():  # R9D looks at it once received.
            return table.number(fact.effective) <= day or table.day_of(fact.at) <= day
        case cma.NewSpidForProvider():
            return table.day_of(fact.at) <= day
        case cma.Vacancy() | cma.SpidStatus():
            return table.number(fact.effective) <= day
    return True


def _on(series: Sequence[tuple[int, T]], day: int) -> T | None:
    for start, value in reversed(series):
        if start <= day:
            return value
    return None
