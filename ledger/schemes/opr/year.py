"""A Regulatory Year: its terms, and the parameters that it takes."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple
from zoneinfo import ZoneInfo

from events.opr import FIRST_YEAR, Terms
from ledger.core.errors import Refused
from ledger.core.money import Exact, money, to_minor
from ledger.core.periods import Period, year_named
from ledger.core.prose import number_text
from ledger.core.rules import Rules
from ledger.core.subjects import File, latest

LONDON = ZoneInfo("Europe/London")
APRIL = 4
DCC, OFGEM = "DCC", "Ofgem"

MEASURES = {  # Paragraph 1.
    "SUM1": "Service Availability",
    "SUM2": "Firmware Management",
    "SDM1": "Install and Commission",
    "SDM2": "Prepayment",
    "SDM3": "Change of Supplier",
    "VMM1": "Customer Engagement Incentive",
    "VMM2": "Contract Management Incentive",
}


class Year(NamedTuple):
    period: Period
    terms: Terms | None
    transition: bool  # Section B applies.
    months: list[str]  # Those whose results count.
    regional_penalty: Fraction
    weight_tolerance: Decimal

    def weight(self, measure: str) -> Decimal:
        """PMW."""
        weights = self.terms.weights.items() if self.terms else ()
        return next((weight for name, weight in weights if name == measure), Decimal(0))

    def incentive(self, measure: str) -> Fraction:
        """II: TPLI = PMW × R(OPR)."""
        return Fraction(self.weight(measure) * self.terms.revenue_at_risk) if self.terms else Fraction(0)

    def paragraph(self, measure: str) -> int:
        return (9 if measure == "SUM1" else 10 if is_scored(measure) else 8) + (3 if self.transition else 0)

    def clause(self, measure: str) -> str:
        return f"OPR Direction {self.paragraph(measure)}"

    def unbalanced(self, whose: str, weights: Mapping[str, Decimal]) -> list[str]:
        """A fault, if these weights do not sum to 1."""
        total = sum(weights.values(), Decimal(0))
        if abs(total - 1) <= self.weight_tolerance:
            return []
        each = ", ".join(f"{name} {number_text(weight)}" for name, weight in weights.items())
        return [f"the weights of {whose} sum to {number_text(total)}, not 1 ({each})"]

    @property
    def faults(self) -> list[str]:
        if self.terms is None:
            return [f"{self.period.label} has no terms (opr.terms)"]
        return self.unbalanced(f"the measures of {self.period.label}", {name: self.weight(name) for name in MEASURES})


def regulatory_year(label: str) -> Period:
    period = year_named(label, APRIL)
    if label < FIRST_YEAR:
        raise Refused(f"the Direction applies from {FIRST_YEAR}, and not to {label}")
    return period


def read_year(label: str, terms_file: File, rules: Rules) -> Year:
    period, terms = regulatory_year(label), latest(terms_file.of(Terms), LONDON)
    first_month = (terms and terms.first_month) or rules.get(str, "first_month", period.end, DCC)
    return Year(
        period,
        terms,
        transition=rules.get(str, "section", period.end, DCC) == "B",
        months=[month.label for month in period.months() if month.label >= first_month],
        regional_penalty=Fraction(rules.number("regional_penalty", period.end, DCC)),
        weight_tolerance=rules.number("weight_tolerance", period.end, DCC),
    )


def is_scored(measure: str) -> bool:
    return measure.startswith("VMM")


def pounds(amount: Exact) -> str:
    return money(to_minor(amount), "GBP")
