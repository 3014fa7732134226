"""Appendix A: a feeder's network type."""

from fractions import Fraction
from typing import NamedTuple

from events import stpis
from ledger.core.books import Books
from ledger.core.periods import Period
from ledger.core.rules import Rules
from ledger.core.subjects import File, Key, latest_by
from ledger.schemes.stpis.network import Network

_YEARS_AVERAGED = 3


class Classified(NamedTuple):
    network_type: str
    mva_per_km: Fraction
    length_km: Fraction


def unclassified_key(dnsp: str, year: Period, feeder: str) -> Key:
    return ("unclassified", dnsp, year.label, feeder)


def unclassified(books: Books, dnsp: str, year: Period) -> list[str]:
    """The feeders whose interruptions count for nothing until they have a network type."""
    return sorted(key[3] for key in books.files(("unclassified", dnsp, year.label)))


def classify(file: File, network: Network, year: Period, rules: Rules) -> Classified | None:
    """By the three years to the latest that is stated, which is the year itself once its figures are in."""
    stated = latest_by(file.of(stpis.Feeder), lambda each: int(each.year[:4]), network.zone)
    last = max((first for first in stated if first <= year.start.year), default=None)
    if last is None:
        return None
    recent = [each for first, each in stated.items() if last - _YEARS_AVERAGED < first <= last]
    length_km = sum(Fraction(each.length_km) for each in recent) / Fraction(len(recent))
    density = sum(Fraction(each.max_demand_mva) for each in recent) / (length_km * len(recent))
    if stated[last].cbd:
        network_type = "cbd"
    elif density > rules.number("feeder.urban_mva_per_km", year.start, network.dnsp):
        network_type = "urban"
    elif stated[last].length_km > rules.number("feeder.long_rural_km", year.start, network.dnsp):
        network_type = "long_rural"
    else:
        network_type = "short_rural"
    return Classified(network_type, density, Fraction(stated[last].length_km))
