"""A year's levels and factors, and each party's running position."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from events.stpis import INDICES, SERVICES
from ledger.core.books import Books
from ledger.core.money import EXACT, rounded, to_minor
from ledger.core.prose import number_text
from ledger.core.reports import Level, Position
from ledger.schemes.stpis.actuals import Actuals, length
from ledger.schemes.stpis.close import years_named, years_on_record
from ledger.schemes.stpis.revenue import allowed_revenue
from ledger.schemes.stpis.s_factor import SFactor

Value = Fraction | float | None
Row = tuple[str, Value, str]  # A measure, its value and a note.

ALL_INDICES = (*INDICES, "caidi")


def figure(value: Value, places: int = 8) -> Decimal | None:
    """For showing: nothing is computed from it."""
    if value is None:
        return None
    return Decimal(f"{rounded(Fraction(value), places).normalize(EXACT):f}")


def performance(label: str, books: Books) -> list[Level]:
    levels = []
    for actuals in years_named(label, None, books):
        dnsp, targets = actuals.network.dnsp, actuals.year.targets
        rows = [] if actuals.empty else [*_levels(actuals), *_boundary(actuals), *_factors(SFactor(actuals))]
        rows += [term for term in allowed_revenue(actuals) if term.name in ("s_amount", "aar", "tar")]
        levels += [
            Level(dnsp, name, figure(value), {"target": figure(targets.get(name)), "note": note})
            for name, value, note in rows
        ]
    return levels


def _levels(actuals: Actuals) -> Iterator[Row]:
    def note(name: str) -> str:
        if name in actuals.year.reported:
            return "Reported"
        return "Annualised" if actuals.annualising != 1 and name.partition(".")[0] in INDICES else ""

    if actuals.still_off:
        yield "open_interruptions", actuals.still_off, "Not counted until each has end, minutes or customer_minutes"
    for segment in (*actuals.segments, None):
        for index in ALL_INDICES:
            name = f"{index}.{segment}" if segment else index
            if (value := actuals.index(index, segment)) is not None:
                yield name, value, note(name)
    yield from ((name, actuals.values[name], note(name)) for name in SERVICES if name in actuals.values)


def _boundary(actuals: Actuals) -> Iterator[Row]:
    boundary = actuals.boundary
    yield "t_med", boundary.t_med, boundary.method[0].upper() + boundary.method[1:]
    if fit := boundary.fit:
        yield from (("t_med.days", boundary.days, ""), ("t_med.alpha", fit.alpha, ""), ("t_med.beta", fit.beta, ""))
        if fit.power is not None:
            yield "t_med.lambda", fit.power, "Box-Cox"
    if boundary.normality:
        yield "normality.statistic", boundary.normality.statistic, "Anderson-Darling, of the logarithms"
        yield "normality.p_value", boundary.normality.p_value, ""
    yield "major_event_days", len(actuals.major_event_days), ", ".join(map(str, actuals.major_event_days))


def _factors(factor: SFactor) -> Iterator[Row]:
    if factor.actuals.year.determination is None:
        yield "s_factor", None, "; ".join(factor.missing())
        return
    yield from ((f"rate.{term.name}", term.rate, "") for term in factor.terms)
    yield "s.reliability", factor.reliability, ""
    yield "s.customer_service", factor.customer_service, ""
    yield "s_factor", factor.capped, factor.caveats
    if factor.payable() != factor.capped:
        yield "s_factor.payable", factor.payable(), "After suspended days"
    if days := _days_so_far(factor.actuals):
        yield "s_factor.projected", factor.projected(days), "If interruptions go on at this pace"


def positions(books: Books) -> list[Position]:
    paid: Counter[str] = Counter()
    earned: Counter[str] = Counter()
    for balance in books.accrued():
        paid[balance.payer] += balance.amount_minor
        earned[balance.payee] += balance.amount_minor
    raw, capped, caps, penalties = Counter(paid), Counter(paid), {}, {}
    notes: defaultdict[str, list[str]] = defaultdict(list)
    for actuals in years_on_record(books):
        dnsp, factor, revenue = actuals.network.dnsp, SFactor(actuals), actuals.year.revenue
        if not _begun(actuals):
            continue  # Or its whole targets, set against no interruptions, would show as a reward.
        raw[dnsp] += factor.due_minor(capped=False)
        capped[dnsp] += factor.due_minor()
        if revenue:
            caps[dnsp] = to_minor(Fraction(revenue.ar) * factor.at_risk / 100)
            penalties[dnsp] = max(0, factor.due_minor(capped=False))
        notes[dnsp] += _position_notes(factor)
    return [
        Position(
            party,
            raw[party],
            capped[party],
            earned[party],
            caps.get(party),
            "; ".join(notes[party]),
            penalties.get(party),
        )
        for party in sorted({*raw, *earned})
    ]


def _position_notes(factor: SFactor) -> Iterator[str]:
    actuals = factor.actuals
    if actuals.still_off:
        yield actuals.still_off_note
    if part := actuals.part_year:
        days = _days_so_far(actuals) if factor.terms else 0
        yield part + (
            f": s-factor {number_text(factor.capped, 3)}% so far, "
            f"{number_text(factor.projected(days), 3)}% at this pace"
            if days
            else ""
        )
    if any(factor.missing()) or (factor.terms and actuals.year.revenue is None):
        yield f"the s-factor of {actuals.period.label} lacks inputs, which a dry run of its close names"


def _begun(actuals: Actuals) -> bool:
    return actuals.today >= actuals.period.start or bool(actuals.days or actuals.calls or actuals.year.reported)


def _days_so_far(actuals: Actuals) -> int:
    """0 unless the clock is within the days that are measured."""
    today, measured = actuals.today, actuals.year.measured
    return length(measured._replace(end=today)) if today < measured.end else 0
