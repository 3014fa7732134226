"""A deduction, walked from results to pounds."""

from collections.abc import Iterator
from fractions import Fraction

from ledger.core.prose import listed, number_text
from ledger.schemes.opr.curves import Slope
from ledger.schemes.opr.scores import Scorecard
from ledger.schemes.opr.system import Generation, Series, System
from ledger.schemes.opr.year import MEASURES, pounds


def working(judged: System | Scorecard, *, with_results: bool = True) -> list[str]:
    measure, year, terms = judged.measure, judged.year, judged.year.terms
    if terms is None or not year.weight(measure):
        return [f"{MEASURES[measure]} has no weight in {year.period.label}"]
    lines = [
        f"{MEASURES[measure]}, {year.period.label}, by Section {'B' if year.transition else 'A'}",
        f"Incentive: weight {number_text(year.weight(measure))} × {pounds(terms.revenue_at_risk)} at risk"
        f" = {pounds(year.incentive(measure))} (event {terms.id})",
    ]
    if isinstance(judged, Scorecard):
        lines += _of_scores(judged)
    else:
        if len(year.months) < len(year.period.months()):
            lines.append(f"Results count from {year.months[0]}")
        for generation in judged.generations:
            if generation.weight:
                lines += _of_generation(judged, generation, with_results)
    so_far = ", if the year ended on the months so far" if any(judged.missing()) else ""
    return [*lines, f"Deduction: {pounds(judged.loss)}{so_far}"]


def _of_scores(card: Scorecard) -> Iterator[str]:
    for each in card.scores:
        score, weight = number_text(each.score), number_text(each.weight)
        yield f"  {each.criterion}: score {score} × weight {weight} (event {each.id})"
    score, target = number_text(card.score), number_text(card.target)
    yield f"Weighted score {score} of a target of {target}: {_percent(card.shortfall)} of the incentive is lost"


def _of_generation(system: System, generation: Generation, with_results: bool) -> Iterator[str]:
    regional = len(generation.series) > 1
    if system.measure != "SUM1":
        thirds = f", or {pounds(generation.series[0].incentive)} a region" if regional else ""
        yield f"{generation.name}: weight {number_text(generation.weight)}, so {pounds(generation.incentive)}{thirds}"
    for series in generation.series:
        yield from _of_series(series, len(system.year.months), with_results)
    if regional:
        applies = "which applies" if generation.summed > generation.incentive else "not exceeded"
        yield (
            f"The three regions lose {pounds(generation.summed)}; the limit is {pounds(generation.incentive)},"
            f" {applies} ({system.year.paragraph(system.measure)}.VIII)"
        )


def _of_series(series: Series, months: int, with_results: bool) -> Iterator[str]:
    level = series.level
    if level is None or series.curve is None or series.levels is None:
        yield f"{series.name}: no result yet"
        return
    yield f"{series.name}: reported level {number_text(level)}%, the mean of {len(series.results)} of {months} months"
    for month, value in series.monthly().items() if with_results else ():
        results = series.results[month]
        parts = [f"{each.component or 'overall'} {number_text(each.value)}" for each in results]
        mean = f", the mean of {listed(parts, 12)}" if len(results) > 1 else ""
        events = f"event{'s' * (len(results) > 1)} {listed([each.id for each in results], 12)}"
        yield f"    {month}  {number_text(value)}%{mean} ({events})"
    band = series.curve.band(level)
    if isinstance(band, Slope):
        ends = (f"{_percent(end.loss)} at {number_text(end.level)}" for end in (band.high, band.low))
        shape = f"the loss runs from {' to '.join(ends)}"
    else:
        curve = series.curve
        side, edge = ("above", curve.target) if band is curve.top else ("below", curve.slopes[-1].low.level)
        shape = f"the loss is {_percent(band.share)} {side} {number_text(edge)}"
    yield f"  Band {band.clause}, {band.name}: {shape} (event {series.levels.id})"
    yield f"  Loses {_percent(band.loss(level))} of {pounds(series.incentive)} = {pounds(series.loss)}"


def _percent(share: Fraction) -> str:
    return f"{number_text(100 * share)}%"
