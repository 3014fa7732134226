"""The DCC's last Regulatory Year and the one in progress. The North is slow to install, and every level is made up."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from random import Random

from ledger.core.periods import Period, year_of
from services.demo.markets import Fields, Sample

_APRIL = 4
_NAMES = {"DCC": "Sample Data Communications Ltd", "Ofgem": "Sample Energy Regulator"}
_WEIGHTS = {"SUM1": "0.2", "SUM2": "0.1", "SDM1": "0.15", "SDM2": "0.15", "SDM3": "0.1", "VMM1": "0.15", "VMM2": "0.15"}
_GENERATIONS = {"SUM2": {"S2": "1"}, "SDM1": {"S2": "1"}, "SDM2": {"S1": "0.4", "S2": "0.6"}, "SDM3": {"S2": "1"}}
_INTERFACES = ("user_interface", "registration_data", "smki_repository", "smki_service", "self_service")
# The usual result, in hundredths of a per cent, where it is not 99.3.
_USUAL = {("SDM1", "N"): 9420, ("SDM1", "C"): 9810, ("SDM2", None): 9760, ("SUM2", "N"): 9700}
_CRITERIA = {
    "VMM1": [("timing", "0.25", 2), ("quality", "0.25", 2), ("account_taken", "0.5", 3)],
    "VMM2": [("procurement", "0.5", 2), ("delivery", "0.5", 3)],
}


def sample(today: date) -> Sample:
    this = year_of(today, _APRIL)
    last = year_of(this.day_before, _APRIL)
    facts = [*year_facts(last, today), *year_facts(this, today)]
    parties = [{"type": "party", "party": party, "name": name} for party, name in _NAMES.items()]
    events = [{"id": f"opr-{number:05}", **fact} for number, fact in enumerate([*parties, *facts], 1)]
    return Sample("opr", "Two years of smart meter service levels", events, [last.label])


def year_facts(year: Period, today: date) -> Iterator[Fields]:
    """A month's results come once it has ended, and the scores once the year has."""
    random, label = Random(year.label), year.label
    yield {"type": "opr.terms", "year": label, "revenue_at_risk": "9000000", "weights": _WEIGHTS}
    levels = {"type": "opr.levels", "year": label, "y": "0.7"}
    yield {**levels, "measure": "SUM1", "tpl": "99.5", "mpl": 98}
    for measure, generations in _GENERATIONS.items():
        for generation, weight in generations.items():
            yield {
                **levels,
                "measure": measure,
                "generation": generation,
                "weight": weight,
                "tpl": 99,
                "mpl": 96,
                "x": 90,
            }

    def result(month: Period, usual: int, **series: str | None) -> Fields:
        value = Decimal(usual + random.randint(-50, 50)).scaleb(-2)
        return {"type": "opr.result", "month": month.label, "value": value} | {k: v for k, v in series.items() if v}

    for month in (each for each in year.months() if each.end < today):
        for interface in _INTERFACES:
            yield result(month, 9940, measure="SUM1", component=interface)
        for measure, generations in _GENERATIONS.items():
            for generation in generations:
                for region in ("N", "C", "S") if generation == "S2" else (None,):
                    usual = _USUAL.get((measure, region), 9930)
                    yield result(month, usual, measure=measure, generation=generation, region=region)
    for measure, criteria in _CRITERIA.items() if year.end < today else ():
        for criterion, weight, score in criteria:
            fields = {"measure": measure, "criterion": criterion, "weight": weight, "score": score, "target": 3}
            yield {"type": "opr.score", "year": label, **fields}
