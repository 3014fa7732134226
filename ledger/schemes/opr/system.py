"""The measures of system performance, SUM1 to SDM3: from monthly results to a deduction."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import mean
from typing import NamedTuple

from events.opr import Levels, Result
from ledger.core.subjects import File, latest_by
from ledger.schemes.opr.curves import NOTHING, Curve, curve_of, levels_needed
from ledger.schemes.opr.year import LONDON, Year

REGIONS: Mapping[str, Sequence[str | None]] = {"S1": [None], "S2": ["N", "C", "S"]}


class Series(NamedTuple):
    """The results that meet one curve: a generation's, or one region's of it."""

    name: str  # Such as SUM1, SDM2.S1 or SDM1.S2.N.
    results: Mapping[str, Sequence[Result]]  # By counted month, in order.
    levels: Levels | None
    curve: Curve | None
    incentive: Fraction  # Its TPLI.

    def monthly(self) -> dict[str, Fraction]:
        return {month: mean(Fraction(each.value) for each in results) for month, results in self.results.items()}

    @property
    def level(self) -> Fraction | None:
        """RPL: the mean over months of each month's mean over components."""
        return mean(self.monthly().values()) if self.results else None

    @property
    def loss(self) -> Fraction:
        """−M. Nothing is lost before the first result."""
        level = self.level
        return self.curve.band(level).loss(level) * self.incentive if self.curve and level is not None else NOTHING


class Generation(NamedTuple):
    name: str
    rows: Sequence[Levels]
    weight: Decimal  # G. It is 0 for a generation without levels.
    incentive: Fraction
    series: Sequence[Series]

    @property
    def summed(self) -> Fraction:
        return sum((each.loss for each in self.series), NOTHING)

    @property
    def loss(self) -> Fraction:
        """VIII: the three regions together lose no more than the generation's incentive."""
        return min(self.summed, self.incentive)


class System(NamedTuple):
    measure: str
    year: Year
    generations: Sequence[Generation]

    @property
    def weighted(self) -> list[Series]:
        return [series for generation in self.generations if generation.weight for series in generation.series]

    @property
    def loss(self) -> Fraction:
        """8.XI, and the second 11.VI."""
        return sum((generation.loss for generation in self.generations), NOTHING)

    def faults(self) -> Iterator[str]:
        """Why no deduction can be worked out, however many results are in."""
        measure, year = self.measure, self.year
        if year.transition and measure == "SUM2":
            yield f"SUM2 has no Transition Year formula, so its weight in {year.period.label} must be 0"
            return
        stated = [generation for generation in self.generations if generation.rows]
        if not stated:
            yield f"{measure} has no levels (opr.levels) for {year.period.label}"
            return
        uneven = [generation for generation in stated if len({row.weight for row in generation.rows}) > 1]
        for generation in uneven:
            each = ", ".join(f"{row.region or 'all regions'} {row.weight}" for row in generation.rows)
            yield f"the levels of {measure}.{generation.name} differ in weight ({each})"
        if not uneven:
            yield from year.unbalanced(f"the generations of {measure}", {each.name: each.weight for each in stated})
        for series in self.weighted:
            if series.levels is None:
                yield f"{series.name} has no levels (opr.levels) for {year.period.label}"
            elif lacking := _lacking(series.levels, year):
                yield f"the levels of {series.name} (event {series.levels.id}) need {' and '.join(lacking)}"

    def missing(self) -> Iterator[str]:
        for series in self.weighted:
            if months := [month for month in self.year.months if month not in series.results]:
                yield f"{series.name} has no result (opr.result) for {', '.join(months)}"


def read_system(measure: str, file: File, year: Year) -> System:
    levels = latest_by(file.of(Levels), lambda row: (row.meters, row.region), LONDON)
    standing = latest_by(file.of(Result), lambda each: (each.meters, each.region, each.month, each.component), LONDON)
    counted = sorted(
        (each for each in standing.values() if each.month in year.months),
        key=lambda each: (each.month, each.component or ""),
    )
    generations = []
    for name, regions in REGIONS.items():
        rows = sorted((row for row in levels.values() if row.meters == name), key=lambda row: row.region or "")
        results = [each for each in counted if each.meters == name]
        if rows or results:
            weight = max((row.weight for row in rows), default=Decimal(0))
            incentive = Fraction(weight) * year.incentive(measure)  # III
            prefix = measure if measure == "SUM1" else f"{measure}.{name}"
            series = [
                _series(prefix, region, rows, results, incentive / len(regions), year) for region in regions
            ]  # IV
            generations.append(Generation(name, rows, weight, incentive, series))
    return System(measure, year, generations)


def _series(
    prefix: str, region: str | None, rows: Sequence[Levels], results: Sequence[Result], incentive: Fraction, year: Year
) -> Series:
    """A region's own levels stand over those for all three."""
    levels = next((row for whose in (region, None) for row in rows if row.region == whose), None)
    has_formula = not (year.transition and prefix.startswith("SUM2"))
    curve = curve_of(levels, year) if levels and has_formula and not _lacking(levels, year) else None
    by_month: dict[str, list[Result]] = {}
    for result in results:
        if result.region == region:
            by_month.setdefault(result.month, []).append(result)
    return Series(f"{prefix}.{region}" if region else prefix, by_month, levels, curve, incentive)


def _lacking(levels: Levels, year: Year) -> list[str]:
    return [name for name, level in levels_needed(levels, year).items() if level is None]
