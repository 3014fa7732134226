"""A network, and what is stated of each of its regulatory years."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from events import stpis
from events.base import Event
from ledger.core.books import Books
from ledger.core.calendars import Calendar
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Remark
from ledger.core.periods import Period, year_of
from ledger.core.rules import Rules
from ledger.core.subjects import Case, File, Key, latest, latest_by

SYDNEY = ZoneInfo("Australia/Sydney")


class Network(NamedTuple):
    dnsp: str
    zone: ZoneInfo
    state: str
    first_month: int

    def year(self, day: date) -> Period:
        return year_of(day, self.first_month)

    def year_named(self, label: str) -> Period | None:
        """None for `2020` if its years are financial ones, and for `2020-21` if they are not."""
        year = self.year(date(int(label[:4]), self.first_month, 1))
        return year if year.label == label else None

    def years_before(self, year: Period, count: int) -> list[Period]:
        """Oldest first."""
        return [self.year(year.start.replace(year.start.year - back)) for back in range(count, 0, -1)]

    def calendar(self, rules: Rules) -> Calendar:
        return rules.calendar("AU", self.state if self.state in stpis.STATES else "", self.dnsp)


def network_in(file: File) -> Network | None:
    stated = latest(file.of(stpis.Network), SYDNEY)
    return Network(stated.dnsp, ZoneInfo(stated.timezone), stated.state, stated.year_starts) if stated else None


def network_of(case: Case) -> Network | None:
    """Every key of this scheme names its network after its kind."""
    return network_in(case.file(("network", case.key[1])))


def networks(books: Books) -> list[Network]:
    return [network for file in books.files(("network",)).values() if (network := network_in(file))]


def waiting(facts: Iterable[Event], needed: str) -> Assessment:
    return Assessment(remarks=[Remark("waiting", fact.id, f"waits for {needed}") for fact in facts])


def waiting_for_network(case: Case) -> Assessment:
    return waiting(case.own.facts, f"the stpis.network of {case.key[1]}")


class Reach(NamedTuple):
    """The little that thousands of subjects need of a determination, kept apart so that other changes wake none."""

    gsl: bool = True  # 6.1
    first: date = date.min  # 2.4
    last: date = date.max


_REACH = Codec(Reach)


def reach_key(dnsp: str, year: Period) -> Key:
    return ("reach", dnsp, year.label)


def reach_in(file: File) -> Reach:
    return next(map(_REACH.load, file.notes.values()), Reach())


def year_key(dnsp: str, year: Period) -> Key:
    return ("year", dnsp, year.label)


@dataclass(frozen=True)
class Year:
    network: Network
    period: Period
    file: File

    @cached_property
    def determination(self) -> stpis.Determination | None:
        return latest(self.file.of(stpis.Determination), self.network.zone)

    @cached_property
    def revenue(self) -> stpis.Revenue | None:
        return latest(self.file.of(stpis.Revenue), self.network.zone)

    @cached_property
    def targets(self) -> dict[str, Fraction]:
        targets = self.determination.targets if self.determination else {}
        return {name: Fraction(target) for name, target in targets.items()}

    @cached_property
    def reported(self) -> dict[str, Fraction]:
        stated = sorted(self.file.of(stpis.Actuals), key=lambda each: each.precedence(self.network.zone))
        return {name: Fraction(value) for each in stated for name, value in each.values.items()}

    @cached_property
    def bases(self) -> dict[str, Fraction]:
        """Appendix A, note 1: each segment's mean number of customers."""
        means = {segment: Fraction(each.opening + each.closing, 2) for segment, each in self._customers.items()}
        return {segment: mean for segment, mean in sorted(means.items()) if mean}

    @cached_property
    def base(self) -> Fraction:
        return sum(self.bases.values(), Fraction())

    @cached_property
    def reach(self) -> Reach:
        stated = self.determination
        return (
            Reach(stated.gsl, stated.measured_from or date.min, stated.measured_to or date.max) if stated else Reach()
        )

    @cached_property
    def measured(self) -> Period:
        """2.4: the part of the year in which performance is measured. It ends before it starts if there is none."""
        return self.period._replace(
            start=max(self.period.start, self.reach.first), end=min(self.period.end, self.reach.last)
        )

    def too_many(self, customers: int, segment: str | None) -> str | None:
        """Segments arrive one at a time, so the network's size is not known while one that we know of is absent."""
        if customers <= self._most_customers:
            return None
        if not {segment, *segments_of(list(self.targets))} <= self.bases.keys():
            return None
        return (
            f"{customers:,} customers are more than the {self._most_customers:,} "
            f"that {self.network.dnsp} has in {self.period.label}"
        )

    @cached_property
    def _customers(self) -> dict[str, stpis.Customers]:
        return latest_by(self.file.of(stpis.Customers), lambda each: each.feeder_type, self.network.zone)

    @cached_property
    def _most_customers(self) -> int:
        return sum(max(each.opening, each.closing) for each in self._customers.values())


def segments_of(parameters: Sequence[str]) -> set[str]:
    return {name.partition(".")[2] for name in parameters if "." in name}


def assess_network(case: Case) -> Assessment:
    stated = latest(case.own.of(stpis.Network), SYDNEY)
    if stated is None or stated.state in stpis.STATES:
        return Assessment()
    reason = f"{stated.state} is not an Australian state, so only Australia's national holidays apply"
    return Assessment(remarks=[Remark("flagged", stated.id, reason)])


def assess_year(case: Case) -> Assessment:
    if (network := network_of(case)) is None:
        return waiting_for_network(case)
    label = case.key[2]
    if (period := network.year_named(label)) is None:
        reason = f"{label} is not a year of {network.dnsp}, whose years start in month {network.first_month}"
        return Assessment(remarks=[Remark("flagged", fact.id, reason) for fact in case.own.facts])
    year, found = Year(network, period, case.own), Assessment()
    if year.reach != Reach():
        found.notes[reach_key(network.dnsp, period)] = _REACH.dump(year.reach)
    if year.determination and year.measured.end < year.measured.start:
        found.remarks.append(Remark("flagged", year.determination.id, f"it measures no day of {label}"))
    return found


def assess_records(case: Case) -> Assessment:
    """Daily figures are read by the boundary and by reports. Here they are only checked."""
    if (network := network_of(case)) is None:
        return waiting_for_network(case)
    facts = [fact for fact in case.own.facts if isinstance(fact, stpis.Daily | stpis.Calls)]
    standing = latest_by(facts, lambda fact: fact.date, network.zone)
    found = Assessment()
    for fact in facts:
        if (other := standing[fact.date]) is not fact:
            reason = f"event {other.id} states {fact.date} again, and stands over it"
            found.remarks.append(Remark("flagged", fact.id, reason))
        elif isinstance(fact, stpis.Calls) and fact.answered_30s + (fact.abandoned_30s or 0) > fact.calls:
            reason = f"answered_30s and abandoned_30s come to more than its {fact.calls:,} calls"
            found.remarks.append(Remark("flagged", fact.id, reason))
    return found
