"""The monthly report of 2.3, and each party's running position."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile

from ledger.core.books import Balance, Books
from ledger.core.money import rounded, to_major
from ledger.core.periods import Period, month_named, quarter_named, quarter_of
from ledger.core.reports import Level, Position
from ledger.schemes.cma import reconciliation
from ledger.schemes.cma.reconciliation import charged, year_quarters
from ledger.schemes.cma.table import APRIL, CMA


def performance(label: str, books: Books) -> list[Level]:
    """For a month or a quarter. The value is the share of tasks done on time, in per cent."""
    period = quarter_named(label, APRIL) if "Q" in label else month_named(label)
    tasks: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for month in period.months():
        for tally, count in books.tallies(month.label).items():
            tasks[tally.party, tally.measure][tally.outcome] += count
    charges: Counter[tuple[str, str]] = Counter()
    for charge in books.charges(quarter_of(period.start, APRIL).label):
        if period.covers(charge.date):
            charges[charge.payer, charge.measure] += charge.amount_minor
    return [
        Level(
            party,
            measure,
            rounded(Fraction(100 * done["met"], done.total()), 2),
            {"tasks": done.total(), "failures": done["missed"], "charges": to_major(charges[party, measure])},
        )
        for (party, measure), done in sorted(tasks.items(), key=lambda item: _in_table_order(*item[0]))
    ]


def positions(books: Books) -> list[Position]:
    by_year: defaultdict[str, list[Balance]] = defaultdict(list)
    for balance in books.accrued():
        by_year[balance.period[:7]].append(balance)
    qr = reconciliation.stated_settlements(books) | reconciliation.fixed_settlements(books)
    found: dict[str, Position] = {}
    for year in sorted(by_year):
        quarters = year_quarters(quarter_named(f"{year}-Q1", APRIL))
        for now in _year_positions(by_year[year], quarters, qr, books):
            was = found.get(now.party, Position(now.party, 0, 0))
            found[now.party] = now._replace(
                accrued_minor=was.accrued_minor + now.accrued_minor,
                after_caps_minor=was.after_caps_minor + now.after_caps_minor,
                credits_minor=was.credits_minor + now.credits_minor,
                note="; ".join(filter(None, (was.note, now.note))),
            )
    kept = sum(each.after_caps_minor - each.credits_minor for each in found.values())
    return [*found.values(), Position(CMA, 0, 0, kept, note="What is paid and not credited")] if found else []


def _year_positions(
    balances: Sequence[Balance], quarters: Sequence[Period], qr: Mapping[tuple[str, str], Decimal], books: Books
) -> Iterator[Position]:
    """The cap covers the quarters whose QR is known. Later charges are shown in full until theirs is."""
    sums = charged(balances)
    by_quarter = {each: charged(b for b in balances if b.period == each.label).cma for each in quarters}
    for party in sums.parties:
        known = list(takewhile(lambda each: (each.label, party) in qr, quarters))  # noqa: B023
        cap_minor = reconciliation.cap(party, known, qr, books.rules).amount_minor if known else None
        covered = sum(by_quarter[each][party] for each in known)
        later = sums.cma[party] - covered
        capped = min(covered, cap_minor or 0) + later
        final = bool(known) and reconciliation.credit_follows_cap(party, known[-1], books.rules)
        credit = min(sums.swlp_earned[party], capped if final else sums.cma[party])
        note = f"Not capped from {quarters[len(known)].label}: no QR yet" if later else ""
        swlp = sums.swlp_paid[party]
        yield Position(
            party, sums.cma[party] + swlp, capped + swlp, credit, cap_minor, note, covered if known else None
        )


def _in_table_order(party: str, measure: str) -> tuple[str, int, str]:
    return party, len(measure), measure
