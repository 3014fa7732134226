"""3.2.1, 5.3.1 and Appendix F: the next control period's targets.

A network is neither paid nor charged for performance beyond a limit. So each target is moved by
that excess, and the next period does not hold the network to it, or forgive it.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ledger.schemes.stpis.actuals import Actuals
from ledger.schemes.stpis.s_factor import SFactor

_YEARS = 5


class NextTarget(NamedTuple):
    parameter: str
    years: int  # Fewer than five need the AER's approval: 3.2.1(c).
    average: Fraction | None
    adjustment: Fraction
    note: str

    @property
    def target(self) -> Fraction | None:
        return None if self.average is None else self.average + self.adjustment


def next_targets(last: Actuals) -> Iterator[NextTarget]:
    """From the five years that end with this one. A part year would lower the average, so it is left out."""
    years = [*last.years_before(_YEARS - 1), last]
    factors = [SFactor(year) for year in years]
    adjustments = [_reliability_excess(factor) | _service_excess(factor) for factor in factors if factor.settled]
    with_targets = dict.fromkeys(term.name for factor in reversed(factors) for term in factor.terms)
    for name in with_targets or sorted({name for year in years for name in year.values}):
        known = [year for year in years if name in year.values]
        values = [year.values[name] for year in known if year.settled(name)]
        note = "; ".join(f"left out: {year.part_year}" for year in known if not year.settled(name))
        excess = sum((each.get(name, Fraction()) for each in adjustments), Fraction())
        average = sum(values, Fraction()) / len(values) if values else None
        yield NextTarget(name, len(values), average, excess / (len(values) or 1), note)  # F10, F18


def _reliability_excess(factor: SFactor) -> dict[str, Fraction]:
    """P, the s-factor beyond the revenue at risk, in minutes and interruptions: the same for every segment."""
    actuals, residue = factor.actuals, factor.raw - factor.capped
    found: dict[str, Fraction] = {}
    saidi_share = Fraction(
        actuals.books.rules.number("saidi_share_percent", actuals.period.start, actuals.network.dnsp)
    )
    for index, percent in (("saidi.", saidi_share), ("saifi.", 100 - saidi_share)):  # F2, F11
        rates = {term.name: term.rate for term in factor.terms if term.rate and term.name.startswith(index)}
        if total := sum(rates.values()):
            found |= dict.fromkeys(rates, residue * percent / 100 / total)  # F6, F15
    return found


def _service_excess(factor: SFactor) -> dict[str, Fraction]:
    """5.3.1(b)(1D), then (1C), which the parameters that caused it share in proportion to their s-factors."""
    residue = factor.service_sum - factor.customer_service
    own = {term.name: factor.of(term) or Fraction() for term in factor.terms if term.service}
    causes = {name: each for name, each in own.items() if each * residue > 0}
    shares = {name: residue * each / sum(causes.values()) for name, each in causes.items()}
    return {
        term.name: (term.raw - own[term.name] + shares.get(term.name, 0)) / term.rate
        for term in factor.terms
        if term.service and term.rate and term.raw is not None
    }
