"""The assessed measures, VMM1 and VMM2: paragraphs 10 and 13."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from events.opr import Score
from ledger.core.subjects import File, latest_by
from ledger.schemes.opr.curves import NOTHING
from ledger.schemes.opr.year import LONDON, Year


class Scorecard(NamedTuple):
    measure: str
    year: Year
    scores: Sequence[Score]

    @property
    def score(self) -> Fraction:
        """III: Z = Σ Z × ACW."""
        return Fraction(sum(each.score * each.weight for each in self.scores))

    @property
    def target(self) -> Fraction:
        return Fraction(self.scores[0].target)

    @property
    def shortfall(self) -> Fraction:
        """IV: 1 − Z / TZ. Weights that sum to a little over 1 earn no reward."""
        return max(1 - self.score / self.target, NOTHING)

    @property
    def loss(self) -> Fraction:
        return self.shortfall * self.year.incentive(self.measure) if self.scores else NOTHING

    def faults(self) -> Iterator[str]:
        """Why the scores that are in give no deduction."""
        if self.scores:
            weights = {each.criterion: each.weight for each in self.scores}
            yield from self.year.unbalanced(f"the criteria of {self.measure}", weights)
        if len({each.target for each in self.scores}) > 1:
            targets = ", ".join(f"{each.criterion} {each.target}" for each in self.scores)
            yield f"the criteria of {self.measure} differ in target ({targets})"

    def missing(self) -> Iterator[str]:
        if not self.scores:
            yield f"{self.measure} has no scores (opr.score) for {self.year.period.label}"


def read_scorecard(measure: str, file: File, year: Year) -> Scorecard:
    scores = latest_by(file.of(Score), lambda each: each.criterion, LONDON)
    return Scorecard(measure, year, [scores[criterion] for criterion in sorted(scores)])
