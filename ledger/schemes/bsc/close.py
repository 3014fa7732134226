"""The monthly close (4.1, 4.2). A party's working shows its own figures and the market's totals, and no one else's."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from events.bsc import PAB
from ledger.core.billing import Bill, Closing, Line
from ledger.core.books import Books
from ledger.core.errors import Refused
from ledger.core.periods import Period, month_named, month_of
from ledger.core.prose import number_text
from ledger.schemes.bsc import price
from ledger.schemes.bsc.annex import LONDON, exact_pounds, mwh, pounds
from ledger.schemes.bsc.groups import Capped, Group, funding_of, groups_of
from ledger.schemes.bsc.levels import reported
from ledger.schemes.bsc.mhhs import Pot, pots_of
from ledger.schemes.bsc.runs import undefined_classes

CODES = ("CHARGES", "NHH_SHARE", "FUNDING_SHARE", "MHHS", "MHHS_SHARE")


def month(label: str, party: str | None, books: Books) -> Period:
    return month_named(label)


def months(books: Books) -> list[tuple[Period, None]]:
    """From the first month with a charge, up to the clock."""
    first = min((balance.period for balance in books.accrued()), default=None)
    today = books.clock.today(LONDON)
    span = Period("", month_named(first).start, month_of(today).end).months() if first else []
    return [(each, None) for each in span if each.start <= today]


def bill(closing: Closing, books: Books) -> Bill:
    period, label = closing.period, closing.period.label
    balances, runs, funding = books.accrued([label]), list(reported(books, label)), funding_of(period, books)
    groups, pots = groups_of(period, balances, runs, books), pots_of(period, balances, runs, books.rules)
    faults = [*undefined_classes(period, books), *price.missing(period, books)]
    faults += [fault for group in groups for fault in group.lacking().values()]
    faults += [fault for pot in pots for fault in pot.missing()]
    if groups and not funding:
        names = ", ".join(group.gsp for group in groups)
        faults.append(f"there are charges in {names} and no funding share (bsc.funding) above 0 for {label}")
    if faults:
        raise Refused(*dict.fromkeys(faults))
    lines = [line for group in groups for line in _group_lines(group, funding)]
    lines += [line for pot in pots for line in _pot_lines(pot)]
    assert sum(line.amount_minor for line in lines) == 0, "every pot is shared out or retained, to the penny"
    return Bill(
        [line for line in lines if line.party != PAB],
        [label],
        restates=lambda code, scope: code in CODES,
        retained=[line._replace(amount_minor=-line.amount_minor) for line in lines if line.party == PAB],
    )


def _group_lines(group: Group, funding: Mapping[str, Decimal]) -> Iterator[Line]:
    gsp, percent = group.gsp, number_text(group.nhh_percent)
    for supplier, capped in group.capped.items():
        yield Line(supplier, "CHARGES", capped.amount_minor, "Annex S-1 4.1.3", _cap(group, supplier, capped), gsp)
    pot = f"Charges after caps in GSP Group {gsp} for {group.month.label}: {pounds(group.pot_minor)}"
    nhh_pot = f"{percent}% of that is {pounds(group.nhh_pot_minor)}"
    for supplier, amount in group.nhh_shares().items():
        part = f"Share: {number_text(group.takes[supplier].nhh_take)} of {mwh(group.nhh_take)} non half hourly take"
        working = [f"{pot}; {nhh_pot}", f"{part} = {pounds(amount)}"]
        yield Line(supplier, "NHH_SHARE", -amount, "Annex S-1 4.1.13", working, gsp)
    if group.nhh_pot_minor and not group.nhh_take:
        working = [f"{pot}; {nhh_pot}", "No Supplier has a non half hourly take there"]
        yield Line(PAB, "NHH_SHARE", -group.nhh_pot_minor, "Annex S-1 4.1.13", working, gsp)
    rest = f"{pot}; less {percent}%, that leaves {pounds(group.funding_pot_minor)}"
    total = number_text(sum(funding.values()), 12)
    for party, amount in group.funding_shares(funding).items():
        part = f"Share: Main Funding Share {number_text(funding[party], 12)} of {total} = {pounds(amount)}"
        yield Line(party, "FUNDING_SHARE", -amount, "Annex S-1 4.1.14", [rest, part], gsp)


def _cap(group: Group, supplier: str, capped: Capped) -> list[str]:
    cap, take, total = group.cap, group.takes[supplier], pounds(capped.total_minor)
    serials = ", ".join(f"{serial} {pounds(amount)}" for serial, amount in sorted(group.charges[supplier].items()))
    own_cap, net = exact_pounds(capped.cap), exact_pounds(capped.net_liability)
    own_share = f"{number_text(take.nhh_take)} / {mwh(group.nhh_take)}" if group.nhh_take else "0"
    return [
        f"Charges in GSP Group {group.gsp} for {group.month.label}: {total} ({serials})",
        f"National cap: {cap.rpi.working(cap.base_sum)}",
        f"Group cap: that × {number_text(cap.gsp_a)} / {mwh(cap.gsp_as)} = {exact_pounds(cap.amount)} (3.7.3)",
        f"Monthly Cap: that × {number_text(take.cap_take)} / {mwh(group.cap_take)} = {own_cap} (3.7.2)",
        f"Net Liability: {total} × (1 − {number_text(group.nhh_percent)}% × {own_share}) = {net}",
        f"The cap applies: {total} × {own_cap} / {net} = {pounds(capped.amount_minor)}"
        if capped.applies
        else "The cap is not exceeded",
    ]


def _pot_lines(pot: Pot) -> Iterator[Line]:
    where = f"the {pot.segment} segment of GSP Group {pot.gsp} at {pot.run}"
    for supplier, amount in pot.charges.items():
        energy = pot.energy[supplier]
        working = [f"{mwh(energy.estimated)} Limited, of {mwh(energy.total)} measured in {where}; there is no cap"]
        yield Line(supplier, "MHHS", amount, "Annex S-1 3.6.2", working, pot.name)
    whole, total = f"MHHS charges in {where}: {pounds(pot.amount_minor)}", mwh(sum(pot.qualifying.values()))
    for supplier, amount in pot.shares().items():
        energy = pot.energy[supplier]
        working = [
            whole,
            f"Qualifies: {number_text(energy.percent, 4)}% Accurate, which is {pot.test(supplier)}",
            f"Share: {number_text(energy.total)} of the qualifying Suppliers' {total} = {pounds(amount)}",
        ]
        yield Line(supplier, "MHHS_SHARE", -amount, "Annex S-1 3.6.5", working, pot.name)
    if not pot.qualifying:
        working = [whole, f"No Supplier's accuracy is {pot.test()}"]
        yield Line(PAB, "MHHS_SHARE", -pot.amount_minor, "Annex S-1 3.6.5", working, pot.name)
