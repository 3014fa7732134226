"""Figures C.1 and C.2: how an s-factor reaches allowed revenue, two years later."""

from fractions import Fraction
from typing import NamedTuple

from ledger.schemes.stpis.actuals import Actuals
from ledger.schemes.stpis.s_factor import SFactor


class Term(NamedTuple):
    name: str
    dollars: Fraction | None
    note: str


def allowed_revenue(actuals: Actuals) -> list[Term]:
    """The terms that are known for a revenue year, down to the total allowable revenue."""
    terms = s_amount(actuals)
    if (revenue := actuals.year.revenue) is None:
        return terms
    aar = _adjusted_requirement(actuals)
    others = [
        Term("incentives", Fraction(revenue.incentives), "I: other incentive schemes"),
        Term("adjustments", Fraction(revenue.adjustments), "B: annual adjustments"),
        Term("pass_through", Fraction(revenue.pass_through), "C: cost pass through"),
    ]
    total = (
        None
        if aar.dollars is None
        else sum((each.dollars or Fraction() for each in (*terms[-1:], *others)), aar.dollars)
    )
    return [*terms, aar, *others, Term("tar", total, "Total allowable revenue: AAR + I + S + B + C")]


def s_amount(actuals: Actuals) -> list[Term]:
    """Figure C.2, with the sum last. Its years run on from one control period into the next."""
    earned_in, between = actuals.years_before(2)
    now, last, measured = actuals.year.revenue, between.year.revenue, earned_in.year.revenue
    banked, released = (Fraction(each.bank) if each else Fraction() for each in (now, last))
    if not (earned_in.year.determination or banked or released):
        return []
    factor = SFactor(earned_in)
    missing: list[str] = []
    if earned_in.year.determination:
        missing += factor.missing()
        missing += [] if factor.settled else [earned_in.part_year]
        missing += [] if measured else [f"there is no stpis.revenue for {earned_in.period.label}"]
    if last is None or last.cpi is None:
        missing.append(f"there is no cpi for {between.period.label}, so nothing is indexed")
    indexation = 1 + Fraction(last.cpi or 0 if last else 0)
    earned = Fraction(measured.ar if measured else 0) * factor.payable() / 100 * indexation
    note = f"Provisional: {'; '.join(missing)}" if missing else "S: the s-factor amount, Figure C.2"
    return [
        Term("s_amount.earned", earned, f"AR × the s-factor of {earned_in.period.label}, indexed"),
        Term("s_amount.banked", -banked, "Put off for a year in the s-bank"),
        Term("s_amount.released", released * indexation, f"The s-bank of {between.period.label}, indexed"),
        Term("s_amount", earned - banked + released * indexation, note),
    ]


def _adjusted_requirement(actuals: Actuals) -> Term:
    """Equations 3 and 4. The first year on record is taken to start a control period."""
    revenue, [before] = actuals.year.revenue, actuals.years_before(1)
    assert revenue
    if revenue.starts_period or before.year.revenue is None:
        return Term("aar", Fraction(revenue.ar), "AAR: AR, in the first year of a control period")
    if revenue.cpi is None or revenue.x is None:
        return Term("aar", None, f"The stpis.revenue for {actuals.period.label} needs cpi and x, or starts_period")
    if (earlier := _adjusted_requirement(before)).dollars is None:
        return earlier
    dollars = earlier.dollars * (1 + Fraction(revenue.cpi)) * (1 - Fraction(revenue.x))
    return Term("aar", dollars, f"AAR: that of {before.period.label} × (1 + ΔCPI) × (1 − X)")
