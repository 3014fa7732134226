"""Each measure bears one running charge a year: its deduction if the year ended on the results so far."""

from collections.abc import Iterator

from events import opr
from events.base import Event
from ledger.core.books import Books
from ledger.core.findings import Assessment, Charge, Remark
from ledger.core.money import to_minor
from ledger.core.periods import month_named, year_of
from ledger.core.subjects import Case, File, Key
from ledger.schemes.opr.scores import Scorecard, read_scorecard
from ledger.schemes.opr.system import System, read_system
from ledger.schemes.opr.working import working
from ledger.schemes.opr.year import APRIL, DCC, MEASURES, OFGEM, Year, is_scored, read_year


def route(event: Event) -> list[Key]:
    match event:
        case opr.Terms():
            return [("terms", event.year)]
        case opr.Levels() | opr.Score():
            return [("measure", event.year, event.measure)]
        case opr.Result():
            year = year_of(month_named(event.month).start, APRIL).label
            return [("measure", year, event.measure) if year >= opr.FIRST_YEAR else ("early", year)]
    raise TypeError(f"{event.type} is not an event of the OPR")


def assess_terms(case: Case) -> Assessment:
    year = read_year(case.key[1], case.own, case.rules)
    return Assessment(remarks=[Remark("flagged", year.terms.id, fault) for fault in year.faults if year.terms])


def assess_early(case: Case) -> Assessment:
    """Results from before the Direction are history, or a slip in the month."""
    reason = f"a result for {case.key[1]} counts for nothing: the Direction applies from {opr.FIRST_YEAR}"
    return Assessment(remarks=[Remark("flagged", fact.id, reason) for fact in case.own.facts])


def assess_measure(case: Case) -> Assessment:
    _, label, measure = case.key
    year = read_year(label, case.file(("terms", label)), case.rules)
    if year.terms is None:
        return Assessment(remarks=[Remark("waiting", fact.id, year.faults[0]) for fact in case.own.facts])
    if not year.weight(measure):
        return Assessment()
    judged = judge(measure, case.own, year)
    if faults := list(judged.faults()):
        return Assessment(remarks=[Remark("waiting", fact.id, "; ".join(faults)) for fact in case.own.facts])
    amount_minor, clause = to_minor(judged.loss), year.clause(measure)
    charge = Charge("", measure, DCC, OFGEM, amount_minor, year.period.end, label, clause, lambda: working(judged))
    return Assessment([charge], remarks=list(_without_levels(judged)) if isinstance(judged, System) else [])


def judge(measure: str, file: File, year: Year) -> System | Scorecard:
    return read_scorecard(measure, file, year) if is_scored(measure) else read_system(measure, file, year)


def judge_year(label: str, books: Books) -> tuple[Year, list[System | Scorecard]]:
    """Every measure, weighted or not, in the order of paragraph 1."""
    year = read_year(label, books.file(("terms", label)), books.rules)
    return year, [judge(measure, books.file(("measure", label, measure)), year) for measure in MEASURES]


def _without_levels(system: System) -> Iterator[Remark]:
    for generation in system.generations:
        for series in generation.series if not generation.rows else ():
            reason = f"{series.name} has no levels (opr.levels) for {system.year.period.label}"
            yield from (Remark("waiting", each.id, reason) for month in series.results.values() for each in month)
