"""Appendix C, equations 6 to 9: a year's s-factor, in per cent of revenue."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from events.stpis import SERVICES
from ledger.core.money import to_minor
from ledger.core.prose import listed
from ledger.schemes.stpis.actuals import Actuals, length
from ledger.schemes.stpis.feeders import unclassified
from ledger.schemes.stpis.rates import incentive_rate

# What a suspension may name (2.7).
WHOLE, RELIABILITY, CUSTOMER_SERVICE = "S_FACTOR", "S-reliability", "S-customer-service"


class Term(NamedTuple):
    """One parameter that has a target."""

    name: str
    target: Fraction
    actual: Fraction | None
    rate: Fraction | None

    @property
    def service(self) -> bool:
        return self.name in SERVICES

    @property
    def raw(self) -> Fraction | None:
        return None if self.actual is None or self.rate is None else self.rate * (self.target - self.actual)


def limited(value: Fraction, limit: Fraction) -> Fraction:
    return min(max(value, -limit), limit)


def _total(values: Iterable[Fraction | None]) -> Fraction:
    return sum(filter(None, values), Fraction())


@dataclass(frozen=True)
class SFactor:
    """A parameter that lacks its actual or its rate adds nothing, and is named by `missing`."""

    actuals: Actuals

    @cached_property
    def terms(self) -> list[Term]:
        year, rules = self.actuals.year, self.actuals.books.rules
        terms = [
            Term(name, target, self.actuals.values.get(name), incentive_rate(name, year, rules))
            for name, target in year.targets.items()
        ]
        return sorted(terms, key=lambda term: (term.service, term.name))

    def of(self, term: Term) -> Fraction | None:
        """A parameter's own s-factor, within the limit of 5.2(b)."""
        if term.raw is None or not term.service:
            return term.raw
        stated = self.actuals.year.determination
        return limited(term.raw, self._limit("service_parameter", stated.service_parameter_at_risk if stated else None))

    @cached_property
    def reliability(self) -> Fraction:
        """Equation 8."""
        return _total(term.raw for term in self.terms if not term.service)

    @cached_property
    def service_sum(self) -> Fraction:
        """Equation 9."""
        return _total(self.of(term) for term in self.terms if term.service)

    @cached_property
    def customer_service(self) -> Fraction:
        """Equation 7."""
        stated = self.actuals.year.determination
        return limited(self.service_sum, self._limit("service", stated.service_at_risk if stated else None))

    @cached_property
    def at_risk(self) -> Fraction:
        stated = self.actuals.year.determination
        return self._limit("total", stated.revenue_at_risk if stated else None)

    @property
    def raw(self) -> Fraction:
        return self.reliability + self.customer_service

    @property
    def capped(self) -> Fraction:
        """Equation 6."""
        return limited(self.raw, self.at_risk)

    def payable(self, *, capped: bool = True) -> Fraction:
        """2.7: each day earns an equal part of the s-factor of the components that are not suspended on it."""
        earned = Fraction()
        for (reliability, service), days in self._days_in_force.items():
            raw = reliability * self.reliability + service * self.customer_service
            earned += days * (limited(raw, self.at_risk) if capped else raw)
        return earned / (self._days_in_force.total() or 1)

    def due_minor(self, *, capped: bool = True) -> int:
        """What the network pays, so a reward is negative."""
        revenue = self.actuals.year.revenue
        return to_minor(-Fraction(revenue.ar) * self.payable(capped=capped) / 100) if revenue else 0

    def projected(self, days_so_far: int) -> Fraction:
        """Where a part year would end if its interruptions went on at the same pace."""
        year = self.actuals.year
        pace = Fraction(length(year.measured), days_so_far)
        at_pace = [
            term if term.actual is None or term.name in year.reported else term._replace(actual=term.actual * pace)
            for term in self.terms
            if not term.service
        ]
        return limited(_total(term.raw for term in at_pace) + self.customer_service, self.at_risk)

    def missing(self) -> Iterator[str]:
        actuals = self.actuals
        whose = f"{actuals.network.dnsp} in {actuals.period.label}"
        if actuals.year.determination is None:
            yield f"there is no stpis.determination for {whose}"
        for term in self.terms:
            segment = term.name.partition(".")[2]
            if term.actual is None:
                needed = f"stpis.customers for {segment}" if segment else _SOURCES.get(term.name, "stpis.request due")
                yield f"{term.name} of {whose} has a target and no actual: there is no {needed} and no stpis.actuals"
            if term.rate is None:
                means = ", or the energy, average_revenue and SAIDI and SAIFI targets to derive it" if segment else ""
                yield f"{term.name} of {whose} has a target and no rate: its stpis.determination needs rates{means}"
        if feeders := unclassified(actuals.books, actuals.network.dnsp, actuals.period):
            yield f"interruptions of {whose} have no feeder_type, and there is no stpis.feeder for {listed(feeders)}"
        if actuals.boundary.t_med is not None:
            interrupted = {segment for day in actuals.days.values() for segment in day.segments}
            for segment in sorted(interrupted - actuals.year.bases.keys()):
                yield f"the daily SAIDI of {whose} needs the stpis.customers for {segment}"

    @property
    def settled(self) -> bool:
        return all(self.actuals.settled(term.name) for term in self.terms)

    @property
    def caveats(self) -> str:
        """Why the s-factor is not final, if it is not."""
        missing = "; ".join(self.missing())
        part_year = "" if self.settled else self.actuals.part_year
        return "; ".join(filter(None, [part_year, self.actuals.still_off_note, missing and f"provisional: {missing}"]))

    @cached_property
    def _days_in_force(self) -> Counter[tuple[bool, bool]]:
        rules, dnsp, measured = self.actuals.books.rules, self.actuals.network.dnsp, self.actuals.year.measured
        days: Counter[tuple[bool, bool]] = Counter()
        for day in (measured.start + timedelta(days=number) for number in range(length(measured))):
            whole, reliability, service = (
                not rules.suspended(measure, dnsp, day) for measure in (WHOLE, RELIABILITY, CUSTOMER_SERVICE)
            )
            days[whole and reliability, whole and service] += 1
        return days

    def _limit(self, name: str, determined: Decimal | None) -> Fraction:
        actuals = self.actuals
        packaged = actuals.books.rules.number(f"at_risk.{name}", actuals.period.start, actuals.network.dnsp)
        return Fraction(packaged if determined is None else determined)


_SOURCES = {"telephone": "stpis.calls that counts"}
