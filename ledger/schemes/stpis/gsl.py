"""Clause 6: the thresholds and amounts of the guaranteed service levels, for one group of customers on one day."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from ledger.core.findings import Charge
from ledger.core.money import Exact, to_minor
from ledger.core.prose import number_text
from ledger.core.rules import Rules

T = TypeVar("T")


class Level(NamedTuple):
    minutes: Fraction
    name: str


@dataclass(frozen=True)
class Terms:
    rules: Rules
    dnsp: str
    day: date
    group: str | None
    segment: str | None

    def get(self, kind: type[T], name: str) -> T:
        return self.rules.get(kind, self._standing(name) or f"gsl.all.{name}", self.day, self.dnsp)

    def amount_minor(self, name: str) -> int:
        return to_minor(self.get(Decimal, name))

    @cached_property
    def interruptions(self) -> int:
        return self.get(int, "frequency.interruptions")

    @cached_property
    def duration_minutes(self) -> Fraction:
        return 60 * Fraction(self.get(Decimal, "duration.hours"))

    @cached_property
    def levels(self) -> list[Level]:
        """Of total duration, lowest first. An operator may add to Table 2's three (6.3.3(d))."""
        names = {name.split(".")[3] for name in self.rules.names("gsl.") if name.split(".")[2] == "total_duration"}
        return sorted(
            Level(60 * Fraction(self.get(Decimal, f"total_duration.{name}.hours")), name)
            for name in names
            if all(self._standing(f"total_duration.{name}.{part}") for part in ("hours", "amount"))
        )

    @cached_property
    def safe_minutes(self) -> int:
        """A whole number of minutes in a year that reaches no level."""
        return int(self.levels[0].minutes)

    def payment(
        self, measure: str, key: str, customer: str, amount_minor: int, year: str, why: Callable[[], Sequence[str]]
    ) -> Charge:
        """6.3.2(a), dated the day of these terms."""
        clause = "STPIS 6.3, Tables 2 and 3"
        return Charge(key, f"GSL-{measure}", self.dnsp, customer, amount_minor, self.day, year, clause, why, self.dnsp)

    def _standing(self, name: str) -> str | None:
        """6.2(d): the group's own parameter, else the segment's, else that for all customers."""
        names = (f"gsl.{whose}.{name}" for whose in (self.group, self.segment, "all") if whose)
        return next((each for each in names if self.rules.setting(each, self.day, self.dnsp)), None)


terms = lru_cache(maxsize=8192)(Terms)


def hours_text(minutes: Exact) -> str:
    hours, rest = divmod(Fraction(minutes), 60)
    parts = [f"{hours:,} h"] if hours else []
    return " ".join([*parts, f"{number_text(rest, 2)} min"] if rest or not hours else parts)
