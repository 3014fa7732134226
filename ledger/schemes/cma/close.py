"""The quarterly close. Each bills the Year to date as it now stands, so a late fact is trued up in the next."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from ledger.core.billing import Bill, Closing, Line
from ledger.core.books import Books
from ledger.core.errors import Refused
from ledger.core.money import money, to_minor
from ledger.core.periods import Period, quarter_named, quarter_of, year_of
from ledger.core.prose import number_text
from ledger.core.rules import Rules
from ledger.schemes.cma import reconciliation
from ledger.schemes.cma.reconciliation import Charged, charged, year_quarters, year_to_date
from ledger.schemes.cma.table import APRIL, LONDON, SW


def quarter(label: str, party: str | None, books: Books) -> Period:
    return quarter_named(label, APRIL)


def quarters(books: Books) -> list[tuple[Period, None]]:
    """From the start of the first Year with a charge, up to the clock."""
    labels = [balance.period for balance in books.accrued()]
    found, today = [], books.clock.today(LONDON)
    period = year_quarters(quarter_named(min(labels), APRIL))[0] if labels else None
    while period and period.start <= today:
        found.append((period, None))
        period = quarter_of(period.day_after, APRIL)
    return found


def fix(closing: Closing, books: Books) -> dict[str, str]:
    """A QR is fixed by the first close that covers its quarter and knows it."""
    so_far, fixed = [each.label for each in year_to_date(closing.period)], reconciliation.fixed_settlements(books)
    stated = {key: amount for key, amount in reconciliation.stated_settlements(books).items() if key[0] in so_far}
    missing = [
        f"{party} has CMA charges and no QR (cma.settlement) for {label}"
        for party in sorted(charged(books.accrued(so_far)).cma)
        for label in so_far
        if (label, party) not in fixed and (label, party) not in stated
    ]
    if faults := [*_out_of_order(closing.period, books), *missing]:
        raise Refused(*faults)
    return {f"{label} {party}": str(amount) for (label, party), amount in stated.items() if (label, party) not in fixed}


def bill(closing: Closing, books: Books) -> Bill:
    so_far = year_to_date(closing.period)
    labels = [each.label for each in so_far]
    sums, qr = charged(books.accrued(labels)), reconciliation.fixed_settlements(books)
    return Bill([line for party in sums.parties for line in _lines(party, sums, so_far, qr, books.rules)], labels)


def _out_of_order(period: Period, books: Books) -> Iterator[str]:
    closed = {close.period for close in books.closes()}
    for other in year_quarters(period):
        if other.start < period.start and other.label not in closed:
            yield f"{other.label} must be closed before {period.label}"
        elif other.start > period.start and other.label in closed:
            yield f"{other.label} is closed, and only the Year's latest closed quarter can be closed again"


def _lines(
    party: str, sums: Charged, so_far: Sequence[Period], qr: Mapping[tuple[str, str], Decimal], rules: Rules
) -> Iterator[Line]:
    last = so_far[-1]
    clause = f"CSD0002 {3 if party == SW else 4}.{3 if len(so_far) == 1 else 4}"
    span = f"from the start of {year_of(last.start, APRIL).label} to the end of {last.label[-2:]}"
    uncapped = capped = sums.cma[party]
    if uncapped:
        cap = reconciliation.cap(party, so_far, qr, rules)
        capped = min(uncapped, cap.amount_minor)
        working = [
            f"CMA charges {span}: {_pounds(uncapped)}",
            f"Cap: {number_text(cap.percent)}% of QR {_pounds(to_minor(cap.qr))} = {_pounds(cap.amount_minor)}, "
            + ("which applies" if capped < uncapped else "not exceeded"),
        ]
        yield Line(party, "CMA", capped, f"{clause}(i)", working)
    if paid := sums.swlp_paid[party]:
        yield Line(party, "SWLP", paid, f"{clause}(ii)", [f"SWLP charges {span}: {_pounds(paid)}, with no cap"])
    if earned := sums.swlp_earned[party]:
        final = reconciliation.credit_follows_cap(party, last, rules)
        limit = capped if final else uncapped
        working = [
            f"SWLP charges payable to {party} {span}: {_pounds(earned)}",
            f"Limit: its {'capped' if final else 'uncapped'} CMA charges, {_pounds(limit)}, "
            + ("which applies" if limit < earned else "not exceeded"),
        ]
        yield Line(party, "SWLP", -min(earned, limit), "CSD0002 4.2" if final else f"{clause}(ii)", working)


def _pounds(amount_minor: int) -> str:
    return money(amount_minor, "GBP")
