"""The ledger's answers as plain records: the shapes that other systems rely on.

Amounts are Decimals here, and are written as strings.
"""

from datetime import timedelta
from typing import Any

from events.base import Refusal
from ledger.core.books import Posted
from ledger.core.findings import Remark
from ledger.core.money import to_major
from ledger.core.reports import Level
from ledger.deadlines import Due
from ledger.documents import Document
from ledger.engine.intake import Receipt
from ledger.explain import Explanation
from ledger.liabilities import Liability
from ledger.store.tables import RefusalRow

Record = dict[str, Any]


def charge(posted: Posted, currency: str) -> Record:
    return {
        "id": posted.id,
        "scheme": posted.scheme,
        "measure": posted.measure,
        "payer": posted.payer,
        "payee": posted.payee,
        "amount": to_major(posted.amount_minor),
        "currency": currency,
        "date": posted.date,
        "period": posted.period,
        "scope": posted.scope,
    }


def liability(each: Liability) -> Record:
    position = each.position
    return {
        "scheme": each.scheme,
        "party": position.party,
        "currency": each.currency,
        "accrued": to_major(position.accrued_minor),
        "after_caps": to_major(position.after_caps_minor),
        "credits": to_major(position.credits_minor),
        "cap": None if position.cap_minor is None else to_major(position.cap_minor),
        "invoiced": to_major(each.invoiced_minor),
        "paid": to_major(each.paid_minor),
        "note": position.note,
    }


def deadline(each: Due) -> Record:
    return {
        "scheme": each.scheme,
        "party": each.deadline.party,
        "measure": each.deadline.measure,
        "by": each.deadline.at - timedelta(seconds=1),
        "cost": to_major(each.deadline.cost_minor),
        "currency": each.currency,
        "what": each.deadline.what,
    }


def level(each: Level) -> Record:
    return {"party": each.party, "measure": each.measure, "value": each.value, **each.details}


def document(each: Document) -> Record:
    return {
        "number": each.number,
        "kind": each.kind,
        "scheme": each.scheme,
        "rulebook": each.rulebook,
        "title": each.title,
        "period": each.period,
        "date": each.date,
        "due_date": each.due_date,
        "query_by": each.query_by,
        "follows": each.backing.follows,
        "issuer": each.issuer,
        **{f"issuer_{name}": text for name, text in each.issuer_details},
        "party": each.party,
        **{f"party_{name}": text for name, text in each.party_details},
        "total": to_major(each.total_minor),
        "vat": to_major(each.added_vat_minor),
        "vat_included": to_major(each.included_vat_minor),
        "in_revenue": to_major(each.in_revenue_minor),
        "payable": to_major(each.payable_minor),
        "currency": each.currency,
        "terms": each.terms,
        "chain_head": each.chain_head,
        "lines": [
            {
                "code": line.code,
                "scope": line.scope,
                "amount": to_major(line.amount_minor),
                "due": to_major(line.due_minor),
                "vat": to_major(line.vat_minor),
                "vat_included": line.vat_included,
                "vat_basis": line.vat_basis,
                "in_revenue": line.in_revenue,
                "clause": line.clause,
                "working": line.working,
            }
            for line in each.lines
        ],
    }


def explanation(each: Explanation) -> Record:
    return {"id": each.id, "scheme": each.scheme, "heading": each.heading, "why": each.why, "history": each.history}


def receipt(each: Receipt) -> Record:
    return {"accepted": each.accepted, "duplicates": each.duplicates, "refused": list(map(refusal, each.refused))}


def refusal(each: Refusal) -> Record:
    return {"where": each.where, "reason": each.reason}


def stored_refusal(row: RefusalRow) -> Record:
    return {"where": row.source, "reason": row.reason, "raw": row.body}


def remark(scheme: str, each: Remark) -> Record:
    return {"scheme": scheme, "kind": each.kind, "event": each.event, "reason": each.reason}
