"""A document: the working of each line, and what has been queried or waived since."""

from collections.abc import Iterator

from ledger.core.documents import Document, DocumentLine
from ledger.core.money import money
from ledger.core.prose import day_text
from ledger.documents.settling import revenue_terms
from ledger.engine.session import View
from ledger.explain.explanation import Explanation
from ledger.receivables.queries import queries, waivers
from ledger.receivables.vat import tax_name


def of_document(document: Document) -> Explanation:
    """From the document alone, so that a dry run's reads the same."""
    currency, why = document.currency, []
    for line in document.lines:
        why.append("  ".join(filter(None, (line.code, line.scope, money(line.amount_minor, currency), line.clause))))
        why += [f"  {step}" for step in working(line, currency)]
    if vat_minor := document.added_vat_minor:
        payable = money(document.payable_minor, currency)
        why.append(f"{tax_name(currency)}  {money(vat_minor, currency)}, which makes {payable}")
    why += revenue_terms(currency, document.lines)
    kind = document.kind.replace("_", " ")
    name = f"{document.title} ({kind})" if document.title else kind
    heading = (
        f"{document.number}  {money(document.total_minor, currency)}  {name} from {document.issuer} to {document.party}"
    )
    due = f", due {day_text(document.due_date)}" if document.due_date else ""
    history = [f"Dated {day_text(document.date)}, for {document.period}{due}", f"Chain head {document.chain_head}"]
    return Explanation(document.number, document.scheme, (document.party,), heading, why, history)


def of_issued(view: View, document: Document) -> Explanation:
    found = of_document(document)
    return found._replace(history=[*found.history, *_disputes(view, document)])


def working(line: DocumentLine, currency: str) -> Iterator[str]:
    """The scheme's own steps, then how they come to this line's amount and VAT."""
    yield from line.working
    if before := line.due_minor - line.amount_minor:
        yield f"{money(line.due_minor, currency)} due, less {money(before, currency)} on earlier documents"
    if line.vat_minor:
        how = "included" if line.vat_included else "added"
        yield f"{tax_name(currency)} {how}: {money(line.vat_minor, currency)} ({line.vat_basis})"


def _disputes(view: View, document: Document) -> Iterator[str]:
    for each in queries(view, scheme=document.scheme, party=document.party):
        if each.query.document == document.number:
            yield each.summary()
            yield f"  Asked: {each.query.reason}"
            if each.outcome:
                yield f"  Answered: {each.outcome.reason}"
    for waiver, currency, charge in waivers(view, scheme=document.scheme):
        if charge and charge.period in document.backing.periods and document.party in (charge.payer, charge.payee):
            amount = money(charge.amount_minor, currency)
            yield f"Charge {charge.id}, {charge.measure} {amount}, is waived (event {waiver.id}): {waiver.reason}"
