"""The Direction's curves. Each band's formula is a straight line, so it is written as the loss at its two ends.

A loss is −M as a share of TPLI. With MPLI = Y × TPLI (V), the loss at the minimum level is 1 − Y.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from events.opr import Levels
from ledger.schemes.opr.year import Year

NOTHING, ALL = Fraction(0), Fraction(1)


class Point(NamedTuple):
    level: Fraction
    loss: Fraction


class Slope(NamedTuple):
    """A band between two levels, the lower one included."""

    clause: str
    name: str
    low: Point
    high: Point

    def loss(self, level: Fraction) -> Fraction:
        shortfall = 1 - (level - self.low.level) / (self.high.level - self.low.level)
        return self.high.loss + shortfall * (self.low.loss - self.high.loss)


class Flat(NamedTuple):
    """The band above every slope, or the one below."""

    clause: str
    name: str
    share: Fraction

    def loss(self, level: Fraction) -> Fraction:
        return self.share


class Curve(NamedTuple):
    top: Flat
    slopes: Sequence[Slope]  # From the target down.
    bottom: Flat

    @property
    def target(self) -> Fraction:
        return self.slopes[0].high.level

    def band(self, level: Fraction) -> Flat | Slope:
        if level > self.target:
            return self.top
        return next((slope for slope in self.slopes if level >= slope.low.level), self.bottom)

    def points(self) -> list[Point]:
        """By rising level. Two points at one level are a step."""
        ends = [point for slope in reversed(self.slopes) for point in (slope.low, slope.high)]
        return list(dict.fromkeys([Point(ends[0].level, self.bottom.share), *ends]))


def levels_needed(levels: Levels, year: Year) -> dict[str, Decimal | None]:
    """Which of X and V this curve uses, as they were given."""
    if levels.meters == "S2":
        return {"x": levels.x, "v": levels.v} if year.transition else {"x": levels.x}
    return {"x": levels.x} if year.transition and levels.measure != "SUM1" else {}


def curve_of(levels: Levels, year: Year) -> Curve:
    """The levels must hold all that `levels_needed` names."""
    tpl, mpl, x, v = (Fraction(level or 0) for level in (levels.tpl, levels.mpl, levels.x, levels.v))
    at_minimum = 1 - Fraction(levels.y)
    penalised = 1 + year.regional_penalty  # VI: XI, and in the Transition Year VI, is −0.5 × TPLI.

    def curve(formula: str, lower: Sequence[Slope], bottom: Flat) -> Curve:
        upper = Slope(f"{formula}(b)", "minimum to target", Point(mpl, at_minimum), Point(tpl, NOTHING))
        return Curve(Flat(f"{formula}(a)", "above target", NOTHING), [upper, *lower], bottom)

    if levels.measure == "SUM1":
        formula = f"{year.paragraph('SUM1')}.II"
        return curve(formula, [], Flat(f"{formula}(c)", "below minimum", ALL))
    if not year.transition and levels.meters == "S2":
        below_minimum = Slope("8.VII(c)", "X to minimum", Point(x, penalised), Point(mpl, ALL))
        return curve("8.VII", [below_minimum], Flat("8.VII(d)", "below X", penalised))
    if not year.transition:
        return curve("8.IX", [], Flat("8.X", "below minimum", ALL))
    if levels.meters == "S2":
        below_minimum = Slope("11.VII(c)", "X to minimum", Point(x, ALL), Point(mpl, at_minimum))
        below_x = Slope("11.VII(d)", "V to X", Point(v, penalised), Point(x, ALL))
        return curve("11.VII", [below_minimum, below_x], Flat("11.VII(e)", "below V", penalised))
    below_minimum = Slope("11.V(c)", "X to minimum", Point(x, ALL), Point(mpl, at_minimum))
    return curve("11.V", [below_minimum], Flat("11.V(d)", "below X", ALL))
