"""Appendix A: a year's actual performance, summed from its days."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property

from events import stpis
from ledger.core.books import Books
from ledger.core.clock import end_of
from ledger.core.findings import Tally
from ledger.core.periods import Period
from ledger.core.prose import counted, day_text
from ledger.core.subjects import latest_by
from ledger.schemes.stpis.boundary import Boundary, boundary_of
from ledger.schemes.stpis.day import Day, Totals, days_in, days_key, still_off_key
from ledger.schemes.stpis.network import Network, Year, segments_of, year_key


def length(period: Period) -> int:
    return max(0, (period.end - period.start).days + 1)


@dataclass(frozen=True)
class Actuals:
    books: Books
    network: Network
    period: Period

    def years_before(self, count: int) -> list["Actuals"]:
        return [Actuals(self.books, self.network, each) for each in self.network.years_before(self.period, count)]

    @cached_property
    def year(self) -> Year:
        return Year(self.network, self.period, self.books.file(year_key(self.network.dnsp, self.period)))

    @cached_property
    def days(self) -> dict[date, Day]:
        return days_in(self.books.file(days_key(self.network.dnsp, self.period.label)))

    @cached_property
    def boundary(self) -> Boundary:
        return boundary_of(self.year, lambda keys: list(map(self.books.file, keys)), self.books.rules)

    @cached_property
    def major_event_days(self) -> list[date]:
        return [day for day, each in self.days.items() if self.boundary.exceeded_by(each.saidi)]

    @cached_property
    def totals(self) -> dict[str, Totals]:
        """By segment, without major event days (3.3(b))."""
        totals: defaultdict[str, Totals] = defaultdict(Totals)
        for day, each in self.days.items():
            if self.year.measured.covers(day) and day not in self.major_event_days:
                for segment, more in each.segments.items():
                    totals[segment] += more
        return dict(totals)

    @cached_property
    def annualising(self) -> Fraction:
        """2.4(c): what a short year's indices are multiplied by."""
        stated, days = self.year.determination, length(self.year.measured)
        return Fraction(length(self.period), days) if stated and stated.annualise and days else Fraction(1)

    @cached_property
    def calls(self) -> list[stpis.Calls]:
        numbers = {self.period.start.year, self.period.end.year}
        files = [self.books.file(("calls", self.network.dnsp, str(number))) for number in numbers]
        stated = latest_by((c for file in files for c in file.of(stpis.Calls)), lambda c: c.date, self.network.zone)
        return [stated[day] for day in sorted(stated) if self.year.measured.covers(day)]

    @cached_property
    def counted_calls(self) -> list[stpis.Calls]:
        """5.4(a)."""
        return [each for each in self.calls if not each.exclusion and each.date not in self.major_event_days]

    @cached_property
    def values(self) -> dict[str, Fraction]:
        """By parameter. Reported figures stand over computed ones."""
        return self._indices() | self._telephone() | self._requests() | self.year.reported

    @property
    def segments(self) -> list[str]:
        return sorted(segments_of(list(self.values)))

    @property
    def empty(self) -> bool:
        return not (self.year.file.facts or self.days or self.values)

    @property
    def today(self) -> date:
        return self.books.clock.today(self.network.zone)

    @property
    def part_year(self) -> str:
        """Empty once the clock has reached the end of the days that are measured."""
        if self.books.clock.has_reached(end_of(self.year.measured.end).replace(tzinfo=self.network.zone)):
            return ""
        so_far = f"to {day_text(self.today)}" if self.today >= self.period.start else "as the clock has not reached it"
        return f"{self.period.label} is a part year, {so_far}"

    @cached_property
    def still_off(self) -> int:
        """Interruptions with no duration, which count for nothing until they have one."""
        return sum(map(int, self.books.file(still_off_key(self.network.dnsp, self.period.label)).notes.values()))

    @property
    def still_off_note(self) -> str:
        if not self.still_off:
            return ""
        return (
            f"{counted(self.still_off, 'interruption')} of {self.period.label} still open (no duration), so not counted"
        )

    def settled(self, name: str) -> bool:
        """Whether a parameter's figure is for the whole year."""
        return name in self.year.reported or not self.part_year

    def index(self, name: str, segment: str | None) -> Fraction | None:
        """One of the four indices or CAIDI, for a segment or else for the whole network."""
        if name == "caidi":
            saidi, saifi = self.index("saidi", segment), self.index("saifi", segment)
            return saidi / saifi if saidi is not None and saifi else None
        if segment is not None:
            return self.values.get(f"{name}.{segment}")
        bases = {f"{name}.{each}": base for each, base in self.year.bases.items()}
        if not bases or not bases.keys() <= self.values.keys():
            return None
        return sum(self.values[each] * base for each, base in bases.items()) / self.year.base

    def offered(self, calls: stpis.Calls) -> Fraction:
        """The calls that the measure applies to: all but those abandoned within 30 seconds."""
        if calls.abandoned_30s is not None:
            return Fraction(calls.calls - calls.abandoned_30s)
        percent = self.books.rules.number("telephone.abandoned_percent", calls.date, self.network.dnsp)
        return calls.calls - (calls.abandoned or 0) * Fraction(percent) / 100

    def telephone(self, calls: Sequence[stpis.Calls]) -> Fraction | None:
        offered = sum(map(self.offered, calls), Fraction())
        return 100 * sum(each.answered_30s for each in calls) / offered if offered else None

    def _indices(self) -> dict[str, Fraction]:
        found = {}
        for segment, base in self.year.bases.items() if length(self.year.measured) else ():
            totals = self.totals.get(segment, Totals())
            sums = (totals.customer_minutes, totals.sustained, totals.momentary, totals.momentary_events)
            for name, total in zip(stpis.INDICES, sums, strict=True):
                found[f"{name}.{segment}"] = total / base * self.annualising
        return found

    def _telephone(self) -> dict[str, Fraction]:
        return {} if (percent := self.telephone(self.counted_calls)) is None else {"telephone": percent}

    def _requests(self) -> dict[str, Fraction]:
        tallies, found = self.books.tallies(self.period.label), {}
        for name in stpis.SERVICES:
            met, missed = (
                tallies.get(Tally(self.period.label, self.network.dnsp, name, o), 0) for o in ("met", "missed")
            )
            if met + missed:
                found[name] = Fraction(100 * met, met + missed)
        return found
