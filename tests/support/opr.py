"""Events of the OPR. Unless a test says otherwise, £900 is at risk on one measure and Y is 0.7."""

from ledger.core.periods import year_named
from tests.support.driver import event

YEAR, TRANSITION = "2022-23", "2021-22"


def terms(year=YEAR, revenue_at_risk=900, first_month=None, **weights):
    return event("opr.terms", year=year, revenue_at_risk=revenue_at_risk, weights=weights, first_month=first_month)


def levels(measure, generation=None, year=YEAR, **changes):
    usual = {"tpl": 99, "mpl": 96, "y": "0.7", "x": 90, "v": 80}
    return event("opr.levels", year=year, measure=measure, generation=generation, **usual | changes)


def result(month, value, measure="SUM1", generation=None, region=None, **more):
    return event("opr.result", month=month, value=value, measure=measure, generation=generation, region=region, **more)


def results(value, *series, year=YEAR):
    """The same in every month."""
    return [result(month.label, value, *series) for month in year_named(year, 4).months()]


def score(criterion, weight, score, target=3, measure="VMM1", year=YEAR):
    return event(
        "opr.score", year=year, measure=measure, criterion=criterion, weight=weight, score=score, target=target
    )
