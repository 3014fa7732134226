"""The yearly close. Paragraph 1: BMOPA is the sum of the seven measures' deductions."""

from collections import Counter

from ledger.core.billing import Bill, Closing, Line
from ledger.core.books import Books
from ledger.core.errors import Refused
from ledger.core.money import to_major, to_minor
from ledger.core.periods import Period
from ledger.schemes.opr.deductions import judge_year
from ledger.schemes.opr.working import working
from ledger.schemes.opr.year import DCC, pounds, regulatory_year


def year(label: str, party: str | None, books: Books) -> Period:
    return regulatory_year(label)


def years(books: Books) -> list[tuple[Period, None]]:
    return [(regulatory_year(label), None) for _, label in books.files(("terms",))]


def bill(closing: Closing, books: Books) -> Bill:
    label = closing.period.label
    year, measures = judge_year(label, books)
    weighted = [each for each in measures if year.weight(each.measure)]
    if faults := [*year.faults, *(fault for each in weighted for fault in (*each.faults(), *each.missing()))]:
        raise Refused(*faults)
    # The amounts are the ledger's own, which leave out whatever the operator has suspended or waived.
    standing: Counter[str] = Counter()
    for balance in books.accrued([label]):
        standing[balance.measure] += balance.amount_minor
    lines = []
    for each in measures:
        amount_minor, steps = standing[each.measure], working(each, with_results=False)
        if lifted_minor := to_minor(each.loss) - amount_minor:
            steps.append(f"Less {pounds(to_major(lifted_minor))} that is suspended or waived")
        lines.append(Line(DCC, each.measure, amount_minor, year.clause(each.measure), steps))
    return Bill(lines, [label])
