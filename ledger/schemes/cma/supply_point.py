"""What a meter's rules need to know of its supply point, by Business Day."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple, TypeVar

from events import cma
from events.base import instant
from ledger.core.clock import instant_seconds
from ledger.core.subjects import File
from ledger.schemes.cma.table import LONDON, Table

T = TypeVar("T")
Dated = TypeVar("Dated", cma.Registration, cma.Vacancy, cma.SpidStatus)


class Registered(NamedTuple):
    day: int
    lp: str
    start: date  # The Registration Start Date.
    polr: bool
    received_day: int
    received_us: int


class SupplyPoint(NamedTuple):
    """Each series is in order, and an item stands from its day until the next."""

    registrations: tuple[Registered, ...]
    notified: tuple[tuple[int, str], ...]
    vacant: tuple[tuple[int, bool], ...]
    disconnected: tuple[tuple[int, bool], ...]

    def responsible(self, day: int) -> str | None:
        """The provider of the latest T003.1 in effect, else of the latest T002.0 sent by then."""
        for registration in reversed(self.registrations):
            if registration.day <= day:
                return registration.lp
        return _on(self.notified, day)

    def idle(self, day: int) -> bool:
        return bool(_on(self.vacant, day) or _on(self.disconnected, day))

    def registration_known_at(self, moment: datetime) -> Registered | None:
        """Of the T003.1s received by then, the one with the latest Registration Start Date."""
        by_us = _microseconds(moment)
        return next((each for each in reversed(self.registrations) if each.received_us <= by_us), None)

    def through(self, day: int) -> "SupplyPoint":
        """All that can bear on a judgement of that day or an earlier one."""
        return SupplyPoint(
            tuple(each for each in self.registrations if min(each.day, each.received_day) <= day),
            tuple(each for each in self.notified if each[0] <= day),
            tuple(each for each in self.vacant if each[0] <= day),
            tuple(each for each in self.disconnected if each[0] <= day),
        )


def supply_point(file: File, table: Table) -> SupplyPoint:
    notifications = sorted(file.of(cma.NewSpidForProvider), key=lambda each: each.precedence(LONDON))
    statuses = [each for each in file.of(cma.SpidStatus) if each.status != "TTRAN"]
    return SupplyPoint(
        tuple(
            Registered(
                table.number(each.effective),
                each.lp,
                each.effective,
                each.polr,
                table.day_of(each.at),
                _microseconds(each.at),
            )
            for each in _in_order(file.of(cma.Registration))
        ),
        tuple((table.day_of(each.at), each.lp) for each in notifications),
        tuple((table.number(each.effective), each.vacant) for each in _in_order(file.of(cma.Vacancy))),
        tuple((table.number(each.effective), each.status != "REC") for each in _in_order(statuses)),
    )


def _in_order(facts: Iterable[Dated]) -> list[Dated]:
    return sorted(facts, key=lambda fact: (fact.effective, fact.precedence(LONDON)))


def _on(series: Sequence[tuple[int, T]], day: int) -> T | None:
    for start, value in reversed(series):
        if start <= day:
            return value
    return None


def _microseconds(moment: datetime) -> int:
    return instant_seconds(instant(moment, LONDON)) * 1_000_000 + moment.microsecond
