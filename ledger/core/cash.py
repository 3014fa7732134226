"""The subjects that every scheme has: payments, payouts and queries.

They take the same path as charges, so revisions, voids, any order of arrival and replays need no code of their own.
"""

from collections.abc import Callable, Iterator
from functools import partial

from events.base import Event
from events.receivables import LateReport, Payment, Query, QueryOutcome, Transfer, Unavailability
from ledger.core.documents import Document
from ledger.core.findings import Assessment, Charge, Remark
from ledger.core.money import to_minor
from ledger.core.periods import month_of
from ledger.core.prose import day_text
from ledger.core.subjects import RULINGS, Case, Key

TRANSFER = "~transfer"
QUERY = "~query"
DOCUMENT = "~document"  # The file of an issued document has one note, which is the document.
DELAYS: Key = ("~delays",)


def route(event: Event) -> Key:
    """For an event that names its scheme."""
    match event:
        case Transfer():
            return (TRANSFER, event.party, event.id)
        case Query():
            return (QUERY, event.id)
        case QueryOutcome():
            return (QUERY, event.query)
        case LateReport() | Unavailability():
            return DELAYS
    return RULINGS


def assessors(operator: str) -> dict[str, Callable[[Case], Assessment]]:
    return {TRANSFER: partial(_assess_transfer, operator), QUERY: _assess_query}


def _assess_transfer(operator: str, case: Case) -> Assessment:
    [transfer] = case.own.of(Transfer)
    received = isinstance(transfer, Payment)
    payer, payee = (transfer.party, operator) if received else (operator, transfer.party)
    why = [f"{'Received' if received else 'Paid'} on {day_text(transfer.date)} (event {transfer.id})"]
    amount_minor, month = to_minor(transfer.amount), month_of(transfer.date).label
    found = Assessment(
        [Charge("", transfer.type.upper(), payer, payee, amount_minor, transfer.date, month, "", why.copy)]
    )
    if isinstance(transfer, Payment) and transfer.invoice and not _issued(case, transfer.invoice, transfer.party):
        reason = f"{transfer.party} has no invoice {transfer.invoice}, so the payment is not applied"
        found.remarks.append(Remark("waiting", transfer.id, reason))
    return found


def _assess_query(case: Case) -> Assessment:
    return Assessment(remarks=list(_query_remarks(case)))


def _query_remarks(case: Case) -> Iterator[Remark]:
    if not (queries := case.own.of(Query)):
        yield from (Remark("waiting", each.id, f"there is no query {case.key[1]}") for each in case.own.facts)
    for query in queries:
        if (document := _issued(case, query.document, query.party)) is None:
            yield Remark("waiting", query.id, f"{query.party} has no document {query.document}")
        elif query.date > document.query_by and not case.own.of(QueryOutcome):
            yield Remark(
                "flagged", query.id, f"out of time: {document.number} could be queried until {document.query_by}"
            )


def _issued(case: Case, number: str, party: str) -> Document | None:
    documents = map(Document.model_validate_json, case.file((DOCUMENT, number)).notes.values())
    return next((document for document in documents if document.party == party), None)
