"""What this ledger expects on a party's invoice: its charges before caps, or its lines after them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import partial

from ledger.audit.matching import Item
from ledger.audit.rehearsal import rehearse
from ledger.charges import charges, matching
from ledger.core.billing import Bill, Line
from ledger.core.documents import INTEREST, VAT
from ledger.core.errors import Refused
from ledger.core.money import money
from ledger.core.scheme import Scheme
from ledger.documents import documents
from ledger.documents.settling import documented
from ledger.engine.cabinet import key_of
from ledger.engine.session import View
from ledger.explain import explain
from ledger.store.derived import ChargeRow


def standing_charges(view: View, scheme: Scheme, label: str, party: str) -> list[Item]:
    found = list(charges(view, scheme=scheme.name, party=party, period=label))
    subjects: dict[str, str] = dict(view.tx.fetch(ChargeRow, "id, subject", "id", [each.id for each in found]))
    rows = ((c.id, subjects[c.id], c.measure, c.scope, c.date.isoformat(), c.payer, c.amount_minor) for c in found)
    return [_charge(view, party, *row) for row in rows]


def lapsed_charges(view: View, scheme: Scheme, label: str, party: str) -> list[Item]:
    """Those that were posted and no longer stand. An operator that lacks a later fact may still bill them."""
    condition, values = matching(view, scheme.name, party, label)
    rows = view.tx.run(
        "SELECT ref, subject, measure, scope, date, payer, -amount_minor FROM entries WHERE reverses IS NOT NULL"
        f" AND {condition} AND NOT EXISTS (SELECT 1 FROM charges WHERE id = ref AND charges.book = entries.book)"
        " ORDER BY seq",
        *values,
    )
    return list({row[0]: _charge(view, party, *row) for row in rows}.values())


def bill_lines(view: View, scheme: Scheme, label: str, party: str) -> list[Item]:
    """All that the period's documents should come to on the facts as they now stand, before VAT."""
    bill = _bill(view, scheme, label, party)
    due = {(line.code, line.scope): line for line in bill.lines if line.party == party}
    earlier = _billed_earlier(view, scheme, bill, label, party)
    items = []
    for key in dict.fromkeys([*due, *earlier]):
        line = due.get(key) or Line(party, key[0], 0, scheme.title, ["Nothing is now due"], key[1])
        why = [line.clause, *line.working]
        if before := earlier[key]:
            why.append(f"Less {money(before, scheme.currency)} for earlier periods")
        items.append(Item(" ".join(key).strip(), line.code, line.amount_minor - before, None, line.scope, (), why.copy))
    # Interest depends on the day of the close, so it is known only where this ledger has issued it.
    for document in documents(view, scheme=scheme.name, party=party):
        for index, each in enumerate(document.lines):
            if document.period == label and each.code == INTEREST:
                id, why = f"{document.number} line {index + 1}", [each.clause, *each.working]
                items.append(Item(id, INTEREST, each.amount_minor, None, each.scope, (), why.copy))
    return items


def _bill(view: View, scheme: Scheme, label: str, party: str) -> Bill:
    rehearsal = rehearse(view, scheme, label, party)
    if rehearsal.bill is None:
        raise Refused(*(f"the lines of {label} cannot be worked out: {each}" for each in rehearsal.obstacles))
    return rehearsal.bill


def _billed_earlier(view: View, scheme: Scheme, bill: Bill, label: str, party: str) -> Counter[tuple[str, str]]:
    """A bill may restate earlier periods. If this ledger never closed them, take what they would have billed."""
    books, periods = view.books(scheme), [period for period in bill.periods if period != label]
    if periods and not any(close.period == periods[-1] for close in books.closes()):
        lines = _bill(view, scheme, periods[-1], party).lines
        amounts = [(line.party, line.code, line.scope, line.amount_minor) for line in lines]
    else:
        amounts = [(each.payer, each.measure, each.scope, each.amount_minor) for each in documented(books, periods)]
    billed: Counter[tuple[str, str]] = Counter()
    for whose, code, scope, amount_minor in amounts:
        if whose == party and code not in (INTEREST, VAT) and bill.restates(code, scope):
            billed[code, scope] += amount_minor
    return billed


def _charge(
    view: View, party: str, id: str, subject: str, measure: str, scope: str, day: str, payer: str, amount_minor: int
) -> Item:
    signed_minor, names = amount_minor if payer == party else -amount_minor, {id, *key_of(subject)[1:]}
    return Item(id, measure, signed_minor, date.fromisoformat(day), scope, names, partial(_explained, view, id))


def _explained(view: View, id: str) -> Sequence[str]:
    return explain(view, id).text.split("\n")
