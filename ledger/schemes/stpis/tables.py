"""7.1: the annual report, as tables."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from ledger.core.books import Books
from ledger.core.money import rounded, to_major
from ledger.core.reports import Table, TableRow
from ledger.schemes.stpis.actuals import Actuals
from ledger.schemes.stpis.close import years_named
from ledger.schemes.stpis.day import Totals, day_key, stages_in
from ledger.schemes.stpis.feeders import classify
from ledger.schemes.stpis.reports import ALL_INDICES, figure
from ledger.schemes.stpis.revenue import allowed_revenue
from ledger.schemes.stpis.s_factor import SFactor
from ledger.schemes.stpis.stages import local_time
from ledger.schemes.stpis.targets import next_targets

_EFFECT = "customers customer_minutes momentary_customers saidi saifi s_factor_effect"


def _figures(*values: Fraction | None) -> tuple[Decimal | None, ...]:
    return tuple(figure(value, 6) for value in values)


def _targets(actuals: Actuals) -> Iterator[TableRow]:
    factor = SFactor(actuals)
    for term in factor.terms:
        yield term.name, *_figures(term.target, term.actual, term.rate, factor.of(term))


def _s_factor(actuals: Actuals) -> Iterator[TableRow]:
    factor = SFactor(actuals)
    if factor.terms:
        steps = (factor.reliability, factor.customer_service, factor.raw, factor.capped, factor.payable())
        amount = to_major(factor.due_minor()) if actuals.year.revenue else None
        yield *_figures(*steps), amount, factor.caveats


def _indices(actuals: Actuals) -> Iterator[TableRow]:
    for segment in (*actuals.segments, None) if actuals.segments else ():
        base = actuals.year.bases.get(segment) if segment else actuals.year.base or None
        yield segment or "whole network", *_figures(base, *(actuals.index(name, segment) for name in ALL_INDICES))


def _daily_saidi(actuals: Actuals) -> Iterator[TableRow]:
    for day, each in actuals.days.items():
        yield day, *_figures(each.saidi, actuals.boundary.t_med), "yes" if day in actuals.major_event_days else "no"


def _major_event_days(actuals: Actuals) -> Iterator[TableRow]:
    factor = SFactor(actuals)
    for day in actuals.major_event_days:
        stages = stages_in(actuals.books.file(day_key(actuals.network.dnsp, actuals.period.label, day)))
        for segment, totals in actuals.days[day].segments.items():
            momentary = (each.interrupted("momentary") for each in stages if each.counts and each.segment == segment)
            effect = _effect(factor, day, segment, replace(totals, momentary=sum(momentary, Fraction())))
            yield day, *_figures(actuals.days[day].saidi, actuals.boundary.t_med), segment, *effect


def _exclusions(actuals: Actuals) -> Iterator[TableRow]:
    factor, network = SFactor(actuals), actuals.network
    for key, file in actuals.books.files(("day", network.dnsp, actuals.period.label)).items():
        day = date.fromisoformat(key[3])
        for stage in stages_in(file):
            if stage.unplanned and stage.exclusion:
                start = local_time(stage.start_us, network.zone).isoformat(timespec="seconds")
                totals = Totals(stage.customer_minutes, stage.interrupted("sustained"), stage.interrupted("momentary"))
                effect = _effect(factor, day, stage.segment, totals)
                yield day, stage.exclusion, stage.event, start, figure(stage.minutes, 2), stage.segment, *effect


def _effect(factor: SFactor, day: date, segment: str, totals: Totals) -> TableRow:
    """What was kept out of the segment's SAIDI and SAIFI, and what that adds to the s-factor before its limit."""
    actuals, customers, minutes = factor.actuals, totals.sustained, totals.customer_minutes
    if not (base := actuals.year.bases.get(segment)):
        return _figures(customers, minutes, totals.momentary, None, None, None)
    scale = actuals.annualising / base if actuals.year.measured.covers(day) else Fraction()
    kept_out = {f"saidi.{segment}": minutes * scale, f"saifi.{segment}": customers * scale}
    gain = sum((kept_out.get(term.name, Fraction()) * (term.rate or 0) for term in factor.terms), Fraction())
    return _figures(customers, minutes, totals.momentary, *kept_out.values(), gain)


def _excluded_calls(actuals: Actuals) -> Iterator[TableRow]:
    """The effect is in points of telephone answering: the year's figure, less what it would be with the day."""
    without = actuals.telephone(actuals.counted_calls)
    for each in actuals.calls:
        if clause := each.exclusion or ("3.3(b)" if each.date in actuals.major_event_days else None):
            with_it = actuals.telephone([*actuals.counted_calls, each])
            effect = None if without is None or with_it is None else without - with_it
            offered = figure(actuals.offered(each))
            yield each.date, clause, each.id, each.calls, offered, each.answered_30s, *_figures(effect)


def _gsl_payments(actuals: Actuals) -> Iterator[TableRow]:
    customers: Counter[str] = Counter()
    amounts: Counter[str] = Counter()
    for balance in actuals.books.accrued([actuals.period.label]):
        if balance.payer == actuals.network.dnsp:
            customers[balance.measure] += 1
            amounts[balance.measure] += balance.amount_minor
    return ((measure, customers[measure], to_major(amounts[measure])) for measure in sorted(amounts))


def _revenue(actuals: Actuals) -> Iterator[TableRow]:
    for name, dollars, note in allowed_revenue(actuals):
        yield name, None if dollars is None else rounded(dollars, 2), note


def _next_targets(actuals: Actuals) -> Iterator[TableRow]:
    for each in next_targets(actuals):
        yield each.parameter, each.years, *_figures(each.average, each.adjustment, each.target), each.note


def _feeders(actuals: Actuals) -> Iterator[TableRow]:
    for key, file in actuals.books.files(("feeder", actuals.network.dnsp)).items():
        if found := classify(file, actuals.network, actuals.period, actuals.books.rules):
            yield key[2], found.network_type, *_figures(found.mva_per_km, found.length_km)


def _table(title: str, columns: str, of_network: Callable[[Actuals], Iterator[TableRow]]) -> Table:
    def rows(label: str, books: Books) -> Iterator[TableRow]:
        return ((each.network.dnsp, *row) for each in years_named(label, None, books) for row in of_network(each))

    return Table(title, ("party", *columns.split()), rows)


TABLES = {
    "targets": _table("Performance against targets", "parameter target actual rate s_factor", _targets),
    "s_factor": _table("The s-factor", "reliability customer_service raw s_factor payable amount note", _s_factor),
    "indices": _table("Reliability indices", f"segment customers {' '.join(ALL_INDICES)}", _indices),
    "major_event_days": _table("Major event days", f"date daily_saidi boundary segment {_EFFECT}", _major_event_days),
    "exclusions": _table("Excluded interruptions", f"date clause event start minutes segment {_EFFECT}", _exclusions),
    "excluded_calls": _table("Excluded calls", "date clause event calls measured answered_30s effect", _excluded_calls),
    "gsl_payments": _table("Guaranteed service level payments", "measure customers amount", _gsl_payments),
    "revenue": _table("Allowed revenue", "term amount note", _revenue),
    "next_targets": _table(
        "Targets for the next period", "parameter years average adjustment target note", _next_targets
    ),
    "feeders": _table("Feeder classification", "feeder network_type mva_per_km length_km", _feeders),
    "daily_saidi": _table("Daily SAIDI against the boundary", "date saidi boundary major_event_day", _daily_saidi),
}
