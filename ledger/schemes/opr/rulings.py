"""Refuses a ruling that could change no deduction. A year takes the rulings of its last day."""

from events.common import Parameter, Ruling, Suspension
from events.opr import FIRST_YEAR
from ledger.core.periods import year_of
from ledger.schemes.opr.year import APRIL, DCC, regulatory_year


def vet_parameter(ruling: Parameter, file: object) -> str | None:
    if ruling.name == "first_month" and ruling.effective > (end := regulatory_year(FIRST_YEAR).end):
        return f"effective: first_month bears only on {FIRST_YEAR}, so it must take effect by {end}"
    return _another_party(ruling)


def vet_suspension(ruling: Suspension, file: object) -> str | None:
    if ruling.end and ruling.end < (end := year_of(ruling.start, APRIL).end):
        return f"end: a deduction is dated its year's last day, so a suspension that ends before {end} lifts nothing"
    return _another_party(ruling)


def _another_party(ruling: Ruling) -> str | None:
    return None if ruling.party in (None, DCC) else f"party: the OPR's only party is {DCC}"
