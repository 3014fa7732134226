"""Backing sheets, statements, funds and queries as plain records."""

from collections.abc import Iterator, Sequence

from events.receivables import Payment
from ledger.core.billing import Line
from ledger.core.money import to_major, to_minor
from ledger.documents import Document
from ledger.documents.backing import Backed
from ledger.receivables.accounts import Account, Invoice
from ledger.receivables.charging import billed_minor
from ledger.receivables.funds import Fund
from ledger.receivables.interest import total_minor
from ledger.receivables.queries import Dispute, Waived
from ledger.receivables.statement import Debt, Statement, aged, days_overdue
from services import views
from services.views import Record


def backed_document(document: Document, backing: Sequence[Backed]) -> Record:
    return views.document(document) | {"backing": list(map(backed, backing))}


def backed(each: Backed) -> Record:
    fields = each._asdict()
    fields["amount"] = to_major(fields.pop("amount_minor"))
    return fields


def listed_document(each: Document) -> Record:
    whole = views.document(each)
    names = ("number", "kind", "scheme", "period", "date", "party", "total", "vat", "payable", "currency", "due_date")
    return {name: whole[name] for name in names}


def retained(line: Line) -> Record:
    amount = to_major(line.amount_minor)
    return {"code": line.code, "scope": line.scope, "amount": amount, "clause": line.clause, "working": line.working}


def statement(each: Statement) -> Record:
    account = each.account
    return {
        "scheme": each.scheme,
        "party": account.party,
        "name": each.addressee.name,
        "on": account.on,
        "currency": each.currency,
        "outstanding": to_major(account.outstanding_minor),
        "interest": to_major(each.interest_minor),
        "interest_rate": "not set" if each.rate is None else each.rate,
        "unbilled_interest": to_major(each.unbilled_interest_minor),
        "credit": to_major(account.credit_minor),
        "unapplied": to_major(account.unapplied_minor),
        "balance": to_major(account.balance_minor),
        "aged": {age: to_major(amount_minor) for age, amount_minor in aged(account).items()},
        "movements": list(movements(account)),
        "invoices": [invoice(own, account) for own in account.invoices],
        "interest_by_kind": [
            {
                "kind": earned.kind,
                "clause": earned.clause,
                "earned": to_major(total_minor(earned.accruals)),
                "billed": to_major(billed_minor(account.documents, earned.kind)),
                "working": [accrual.text(each.currency) for accrual in earned.accruals],
            }
            for earned in (each.late_payment, *each.other_interest)
        ],
        "open_queries": list(map(query, each.queries)),
        "chain_head": each.chain_head,
    }


def movements(account: Account) -> Iterator[Record]:
    """Documents and transfers by date, with the running balance."""
    items = [(each.date, str(each.kind), each.number, each.payable_minor) for each in account.documents]
    for each in account.transfers:
        items.append((each.date, each.type, each.id, to_minor(each.amount) * (-1 if isinstance(each, Payment) else 1)))
    balance_minor = 0
    for day, kind, reference, amount_minor in sorted(items, key=lambda item: item[0]):
        balance_minor += amount_minor
        amount, balance = to_major(amount_minor), to_major(balance_minor)
        yield {"date": day, "kind": kind, "reference": reference, "amount": amount, "balance": balance}


def invoice(each: Invoice, account: Account) -> Record:
    return {
        "number": each.document.number,
        "date": each.document.date,
        "due_date": each.document.due_date,
        "payable": to_major(each.document.payable_minor),
        "unpaid": to_major(each.unpaid_minor),
        "days_overdue": days_overdue(each, account.on),
        "applied": [
            {"date": day, "amount": to_major(amount_minor), "payment": payment, "netted": payment is None}
            for day, amount_minor, payment in each.applied
        ],
    }


def debt(each: Debt) -> Record:
    account = each.account
    return {
        "scheme": each.scheme,
        "party": account.party,
        "currency": each.currency,
        "outstanding": to_major(account.outstanding_minor),
        **{age: to_major(amount_minor) for age, amount_minor in aged(account).items()},
        "unapplied": to_major(account.unapplied_minor),
        "credit": to_major(account.credit_minor),
    }


def fund(each: Fund) -> Record:
    return {
        "fund": each.name,
        "charged": to_major(each.charged_minor),
        "collected": to_major(each.collected_minor),
        "paid_out": to_major(each.paid_out_minor),
        "held": to_major(each.held_minor),
        "owed": to_major(sum(claim.owed_minor for claim in each.claims)),
        "payable": to_major(sum(claim.payable_minor for claim in each.claims)),
    }


def claims(each: Fund) -> Iterator[Record]:
    for party, owed_minor, payable_minor in each.claims:
        yield {"party": party, "fund": each.name, "owed": to_major(owed_minor), "payable": to_major(payable_minor)}


def query(each: Dispute) -> Record:
    return {
        "id": each.query.id,
        "scheme": each.query.scheme,
        "party": each.query.party,
        "document": each.query.document,
        "charge": each.query.charge,
        "raised": each.query.date,
        "query_by": each.query_by,
        "in_time": each.in_time,
        "status": each.status,
        "decided": each.outcome.date if each.outcome else None,
        "remedy": each.remedy,
        "reason": each.query.reason,
        "answer": each.outcome.reason if each.outcome else None,
    }


def waiver(each: Waived) -> Record:
    return {
        "id": each.waiver.id,
        "scheme": each.waiver.scheme,
        "charge": each.waiver.charge,
        "status": "applied" if each.charge else "waiting",
        "payer": each.charge.payer if each.charge else None,
        "amount": to_major(each.charge.amount_minor) if each.charge else None,
        "currency": each.currency,
        "query": each.waiver.query,
        "reason": each.waiver.reason,
    }


def summary(each: Statement) -> list[tuple[str, int]]:
    """A statement's sums, as people read them."""
    account = each.account
    sums = [
        ("Outstanding on invoices", account.outstanding_minor),
        ("Credit notes not yet paid out", -account.credit_minor),
        ("Payments not yet applied", -account.unapplied_minor),
        ("Balance", account.balance_minor),
        ("Late-payment interest earned so far", each.interest_minor),
        ("Interest not yet billed", each.unbilled_interest_minor),
    ]
    return [(label, amount_minor) for label, amount_minor in sums if amount_minor or label == "Balance"]
