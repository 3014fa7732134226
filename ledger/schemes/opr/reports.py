"""Where each reported level sits on its curve, and where the year stands."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil

from ledger.core.books import Books
from ledger.core.money import Exact, rounded, to_minor
from ledger.core.prose import counted, number_text
from ledger.core.reports import Cell, Level, Position
from ledger.schemes.opr.curves import ALL, NOTHING, Point, levels_needed
from ledger.schemes.opr.deductions import judge_year
from ledger.schemes.opr.scores import Scorecard
from ledger.schemes.opr.system import Series, System
from ledger.schemes.opr.year import DCC, Year

_PLACES = 6
_COLUMNS = (
    *("band", "months_in", "months", "needed", "outlook"),
    *("tpl", "mpl", "x", "v", "incentive", "loss_percent", "loss", "curve"),
)


def performance(label: str, books: Books) -> list[Level]:
    year, measures = judge_year(label, books)
    found = []
    for each in measures:
        if isinstance(each, System):
            sound = not any(each.faults())
            found += [_level(series, year, sound) for generation in each.generations for series in generation.series]
        elif each.scores:
            found.append(_score(each))
    return found


def positions(books: Books) -> list[Position]:
    """The cap is the latest year's revenue at risk."""
    labels = [label for _, label in books.files(("terms",))]
    if not labels:
        return []
    closed = {close.period for close in books.closes()}
    years = {label: judge_year(label, books) for label in labels if label not in closed or label == labels[-1]}
    note = "; ".join(f"{label}: {_progress(*judged)}" for label, judged in years.items())
    owed, latest = (sum(each.amount_minor for each in books.accrued(periods)) for periods in (None, labels[-1:]))
    terms = years[labels[-1]][0].terms
    cap_minor = to_minor(terms.revenue_at_risk) if terms else None
    return [Position(DCC, owed, owed, cap_minor=cap_minor, note=note, against_cap_minor=latest)]


def _level(series: Series, year: Year, sound: bool) -> Level:
    level, curve, levels = series.level, series.curve, series.levels
    details: dict[str, Cell] = dict.fromkeys(_COLUMNS)
    details |= {"months_in": len(series.results), "months": len(year.months)}
    if curve and levels:
        details |= {"tpl": levels.tpl, "mpl": levels.mpl, **levels_needed(levels, year)}
        details |= {"curve": _drawn(curve.points()), **_outlook(series, curve.target, len(year.months))}
        if level is not None:
            band = curve.band(level)
            details |= {"band": band.name, "loss_percent": _short(100 * band.loss(level))}
        if sound and year.terms:
            details |= {"incentive": rounded(series.incentive, 2), "loss": rounded(series.loss, 2)}
    return Level(DCC, series.name, None if level is None else _short(level), details)


def _outlook(series: Series, target: Fraction, months: int) -> dict[str, Cell]:
    """What the remaining months must average. It is rounded up, so that averaging it is enough."""
    shortfall, remaining = target * months - sum(series.monthly().values()), months - len(series.results)
    if not remaining:
        return {"outlook": "target missed" if shortfall > 0 else "target met"}
    needed = Fraction(ceil(max(shortfall, NOTHING) / remaining * 10**_PLACES), 10**_PLACES)
    return {"needed": _short(needed), "outlook": "out of reach" if needed > 100 else "within reach"}


def _score(card: Scorecard) -> Level:
    details: dict[str, Cell] = dict.fromkeys(_COLUMNS)
    if any(card.faults()):
        return Level(DCC, card.measure, None, details)
    details |= {
        "band": "below target" if card.shortfall else "at target",
        "outlook": "target missed" if card.shortfall else "target met",
        "tpl": _short(card.target),
        "loss_percent": _short(100 * card.shortfall),
        "curve": _drawn([Point(NOTHING, ALL), Point(card.target, NOTHING)]),
    }
    if card.year.terms:
        details |= {"incentive": rounded(card.year.incentive(card.measure), 2), "loss": rounded(card.loss, 2)}
    return Level(DCC, card.measure, _short(card.score), details)


def _progress(year: Year, measures: Sequence[System | Scorecard]) -> str:
    """A month is in once every weighted level has its result."""
    weighted = [each for each in measures if year.weight(each.measure)]
    series = [one for each in weighted if isinstance(each, System) for one in each.weighted]
    whole = sum(all(month in one.results for one in series) for month in year.months) if series else 0
    partly = len({month for one in series for month in one.results}) - whole
    parts = [f"{whole} of {counted(len(year.months), 'month')} in" + (f" and {partly} partly in" if partly else "")]
    if left_out := [
        each.measure for each in weighted if any(each.faults()) or (isinstance(each, Scorecard) and not each.scores)
    ]:
        parts.append(f"no deduction yet for {' or '.join(left_out)}")
    if year.faults:
        parts.append("the weights do not sum to 1")
    return ", ".join(parts)


def _drawn(points: Iterable[Point]) -> str:
    return " ".join(f"{_short(point.level):f}:{_short(100 * point.loss):f}" for point in points)


def _short(value: Exact) -> Decimal:
    return Decimal(number_text(value, _PLACES).replace(",", ""))
