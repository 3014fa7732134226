"""The yearly close, and the payment runs of 6.3.2(b) before it. Each line's scope is its network."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from events.fields import read_year
from events.parsing import unknown
from ledger.core.billing import Bill, Closing, Line
from ledger.core.books import Balance, Books
from ledger.core.calendars import Calendar
from ledger.core.errors import Refused
from ledger.core.money import Exact, money, to_minor
from ledger.core.periods import Period
from ledger.core.prose import counted, day_text, number_text
from ledger.schemes.stpis.actuals import Actuals
from ledger.schemes.stpis.network import network_in, networks
from ledger.schemes.stpis.s_factor import SFactor


def years_named(label: str, party: str | None, books: Books) -> list[Actuals]:
    """The year that goes by this label, for one network or for each that has such years."""
    try:
        read_year(label)
    except ValueError:
        raise Refused(f"{label!r} is not a regulatory year such as 2024-25, or 2024 for a calendar year") from None
    chosen = [network for network in networks(books) if party in (None, network.dnsp)]
    if party is not None and not chosen:
        raise Refused(unknown("network", party, [network.dnsp for network in networks(books)]))
    return [Actuals(books, network, period) for network in chosen if (period := network.year_named(label))]


def years_on_record(books: Books) -> list[Actuals]:
    named = {(balance.payer, balance.period) for balance in books.accrued()}
    named |= {(dnsp, label) for _, dnsp, label in (*books.files(("year",)), *books.files(("still_off",)))}
    return [
        Actuals(books, network, period)
        for dnsp, label in sorted(named)
        if (network := network_in(books.file(("network", dnsp)))) and (period := network.year_named(label))
    ]


def period(label: str, party: str | None, books: Books) -> Period:
    """Networks that close together wait for the last of their years to end."""
    if not (years := years_named(label, party, books)):
        whose = f"{party}'s stpis.network" if party else "any stpis.network"
        raise Refused(
            f"{label} is not a year of {whose}: a financial year is written 2024-25, and a calendar year 2024"
        )
    return max((year.period for year in years), key=lambda each: each.end)


def periods(books: Books) -> list[tuple[Period, str]]:
    return [(each.period, each.network.dnsp) for each in years_on_record(books) if each.year.determination]


def calendar(closing: Closing, books: Books) -> Calendar:
    """The network's own holidays if it closes alone, and otherwise the national ones."""
    [network, *others] = [year.network for year in years_named(closing.period.label, closing.party, books)]
    return books.rules.calendar("AU", "") if others else network.calendar(books.rules)


def bill(closing: Closing, books: Books) -> Bill:
    label, party = closing.period.label, closing.party
    lines = list(_gsl_lines([each for each in books.accrued([label]) if party in (None, each.payer)]))
    if not closing.interim:
        years = years_named(label, party, books)
        # A network with nothing in the year is passed over, unless there is no other.
        factors = [SFactor(year) for year in [year for year in years if not year.empty] or years]
        if missing := [reason for factor in factors for reason in _missing(factor)]:
            raise Refused(*missing)
        lines[:0] = [_s_factor_line(factor) for factor in factors if factor.terms]
    return Bill(lines, [label], lambda code, scope: party in (None, scope) and (code == "GSL" or not closing.interim))


def _missing(factor: SFactor) -> Iterator[str]:
    yield from factor.missing()
    year = factor.actuals.year
    if year.revenue is None and (factor.terms or year.determination is None):
        yield f"there is no stpis.revenue (ar) for {year.network.dnsp} in {year.period.label}"


def _s_factor_line(factor: SFactor) -> Line:
    actuals, revenue = factor.actuals, factor.actuals.year.revenue
    assert revenue
    working = [
        f"{term.name}: {number_text(term.rate or 0)}% × (target {number_text(term.target)} − "
        f"actual {number_text(term.actual or 0)}) = {_percent(term.raw or 0, factor.of(term) or 0)}"
        for term in factor.terms
    ]
    if actuals.major_event_days:
        working.append(f"Major event days left out: {', '.join(map(day_text, actuals.major_event_days))}")
    if actuals.still_off:
        working.append(actuals.still_off_note)
    if actuals.annualising != 1:
        working.append(f"Computed indices are annualised by {number_text(actuals.annualising)} (2.4)")
    working += [
        f"Reliability {number_text(factor.reliability)}%; "
        f"customer service {_percent(factor.service_sum, factor.customer_service)}",
        f"S-factor {_percent(factor.raw, factor.capped)}",
    ]
    if factor.payable() != factor.capped:
        working.append(f"After suspended days (2.7): {number_text(factor.payable())}%")
    working.append(
        f"A {'penalty' if factor.payable() < 0 else 'reward'} of {number_text(abs(factor.payable()))}% "
        f"of AR {_dollars(to_minor(revenue.ar))}; it reaches allowed revenue two years later (Figure C.2)"
    )
    dnsp = actuals.network.dnsp
    return Line(dnsp, "S_FACTOR", factor.due_minor(), "STPIS Appendix C", working, dnsp)


def _gsl_lines(balances: Sequence[Balance]) -> Iterator[Line]:
    """A credit to each customer, and their sum to the network."""
    by_line: defaultdict[tuple[str, str], defaultdict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for each in balances:
        by_line[each.payer, each.payer][each.measure].append(each.amount_minor)
        by_line[each.payee, each.payer][each.measure].append(-each.amount_minor)
    for (party, dnsp), measures in by_line.items():
        working = [
            f"{measure}: {_dollars(abs(sum(amounts)))}"
            + (f" to {counted(len(amounts), 'customer')}" if party == dnsp else f" from {dnsp}")
            for measure, amounts in sorted(measures.items())
        ]
        yield Line(party, "GSL", sum(map(sum, measures.values())), "STPIS 6.3.2", working, dnsp)


def _percent(raw: Exact, limited: Exact) -> str:
    return f"{number_text(raw)}%" + (f", limited to {number_text(limited)}%" if limited != raw else "")


def _dollars(amount_minor: int) -> str:
    return money(amount_minor, "AUD")
