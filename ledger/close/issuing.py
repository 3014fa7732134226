"""Numbers a close's documents, fixes all that they say, and enters them in the journal."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from sqlmodel import func, select

from ledger.close.drafting import Draft
from ledger.core.billing import Closing
from ledger.core.documents import INTEREST, VAT, Backing, Document, DocumentLine
from ledger.core.errors import Refused
from ledger.core.prose import counted, day_text, number_text
from ledger.core.rules import Rules
from ledger.core.scheme import Scheme
from ledger.documents import addressee
from ledger.documents.settling import book_of, principals, revenue_terms
from ledger.engine.registry import party_key
from ledger.engine.session import Session
from ledger.receivables.charging import LATE_PAYMENT
from ledger.receivables.interest import DEFAULT_RATE, rate_on
from ledger.store.journal import BILLED, LARGEST_AMOUNT_MINOR, Entry
from ledger.store.tables import DocumentRow


def issue(session: Session, scheme: Scheme, closing: Closing, close_number: int, draft: Draft) -> list[Document]:
    books, on = session.books(scheme), closing.on
    if not draft.lines:
        return []
    [last] = session.tx.all(select(func.max(DocumentRow.serial)).where(DocumentRow.scheme == scheme.name))
    books.cabinet.open([party_key(party) for party in (scheme.operator, *draft.lines)])
    issuer, calendar = addressee(books, scheme.operator), scheme.terms.calendar(closing, books)
    entries, issued = session.head.counts.get("entries", 0), []
    for serial, (party, lines) in enumerate(draft.lines.items(), (last or 0) + 1):
        _check_size(party, lines)
        pay_by = on + timedelta(days=books.rules.get(int, "payment_days", on, party))
        query_by = max(on, calendar.nth_after(on, books.rules.get(int, "query_days", on, party)))
        # A document of interest alone has no charges behind it.
        periods = tuple(draft.bill.periods) if any(line.code != INTEREST for line in lines) else ()
        before = next((each for each in reversed(draft.earlier.get(party, ())) if each.backing.periods), None)
        acting_for = {each: addressee(books, each) for each in principals(scheme.terms, party, lines)}
        terms = (
            *(f"Issued for {details.name} (account {each})." for each, details in acting_for.items()),
            *revenue_terms(scheme.currency, lines),
            *_terms(books.rules, party, lines, on, pay_by, query_by),
            *draft.notes.get(party, ()),
        )
        document = Document(
            number=f"{scheme.name.upper()}-{serial:06}",
            scheme=scheme.name,
            rulebook=scheme.title,
            title=scheme.billing.title,
            period=closing.period.label,
            date=on,
            pay_by=pay_by,
            query_by=query_by,
            issuer=scheme.operator,
            issuer_details=next(iter(acting_for.values())) if len(acting_for) == 1 else issuer,
            party=party,
            party_details=addressee(books, party),
            currency=scheme.currency,
            lines=tuple(lines),
            terms=terms,
            backing=Backing(
                periods=periods,
                closed_for=closing.party,
                entries=entries,
                follows=before.number if before else None,
                entries_before=before.backing.entries if before else 0,
            ),
            chain_head=session.head.hash,
        )
        enter(session, close_number, serial, document)
        issued.append(document)
    session.journal.flush()
    return issued


def enter(session: Session, close_number: int, serial: int, document: Document) -> None:
    number, day = document.number, document.date.isoformat()
    session.journal.append(
        DocumentRow, close_number, document.scheme, serial, number, document.party, document.model_dump_json()
    )
    amounts = [(book_of(line), line.code, line.scope, line.amount_minor, line.clause) for line in document.lines]
    for book, code, scope, amount_minor, clause in (*amounts, (BILLED, VAT, "", document.added_vat_minor, "")):
        if amount_minor:
            terms = (code, scope, document.period, day, document.party, document.issuer, amount_minor)
            session.journal.post(Entry(document.scheme, book, number, "", *terms, document.currency, None, clause, ""))
    session.desk(session.schemes[document.scheme]).file_document(number)


def _check_size(party: str, lines: Sequence[DocumentLine]) -> None:
    if sum(abs(line.amount_minor) for line in lines) >= LARGEST_AMOUNT_MINOR:
        raise Refused(f"the document for {party} comes to more than the journal takes: check its inputs and rates")


def _terms(
    rules: Rules, party: str, lines: Sequence[DocumentLine], on: date, pay_by: date, query_by: date
) -> Iterator[str]:
    def cited(name: str) -> str:
        definition = rules.catalogue.definitions[name]
        return f" ({definition.clause})" if definition.clause != "Set by the operator" else ""

    cash_minor = sum(line.payable_minor for line in lines)
    if cash_minor > 0:
        days = counted((pay_by - on).days, "day")
        yield f"Pay in full within {days}, by {day_text(pay_by)}, quoting the number{cited('payment_days')}."
        if details := rules.setting("payment_details", on, party):
            yield f"How to pay: {details.value}"
        interest_alone = all(
            (line.code, line.scope) == (INTEREST, LATE_PAYMENT) for line in lines if line.payable_minor
        )
        if (percent := rate_on(rules, DEFAULT_RATE, on, party)) and not interest_alone:
            yield f"Late payment earns simple interest, now at {number_text(percent)}% a year{cited(DEFAULT_RATE)}."
    elif cash_minor and rules.get(bool, "netting", on, party):
        yield f"This credit is set against your unpaid invoices, oldest first{cited('netting')}."
    elif cash_minor:
        yield "This credit is settled separately: do not deduct it from an invoice."
    withhold = " A query is no reason to withhold payment." if cash_minor > 0 else ""
    yield f"Raise any query by {day_text(query_by)}{cited('query_days')}.{withhold}"
