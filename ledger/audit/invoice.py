"""Checks an operator's invoice, given as a table, against what this ledger works out for the party."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import Annotated, NamedTuple

from pydantic import BaseModel, ConfigDict, Field, model_validator

from events.fields import Day, Line, Name, Number
from ledger.audit.expected import bill_lines, lapsed_charges, standing_charges
from ledger.audit.matching import Claim, Item, Pairing, fits, pair
from ledger.core.errors import Refused
from ledger.core.money import money, to_minor
from ledger.core.prose import counted, day_text, listed
from ledger.core.scheme import Scheme
from ledger.engine.session import View

_NAMES = ("id", "reference")


class InvoiceLine(BaseModel):
    """A row of the operator's table. A positive amount is paid by the party, unless another `payer` is named."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, defer_build=True)

    code: Name | None = None
    measure: Name | None = None
    amount: Annotated[Number, Field(decimal_places=2)]
    date: Day | None = None
    scope: Line | None = None
    id: Line | None = None
    reference: Line | None = None
    party: Name | None = None
    payer: Name | None = None
    payee: Name | None = None

    @model_validator(mode="after")
    def _says_what_it_is_for(self) -> "InvoiceLine":
        if not self.label:
            raise ValueError("a line needs a code or a measure")
        return self

    @property
    def label(self) -> str:
        return self.measure or self.code or ""

    def concerns(self, party: str) -> bool:
        return self.party in (None, party) and (None in (self.payer, self.payee) or party in (self.payer, self.payee))


class Against(StrEnum):
    CHARGES = "charges"  # Each charge, before caps.
    LINES = "lines"  # The lines of the period's documents, after caps.


class Finding(NamedTuple):
    pairing: Pairing
    explanation: Sequence[str]


class Check(NamedTuple):
    against: Against
    findings: Sequence[Finding]
    ignored: Sequence[str]  # Columns of names that mean nothing to this ledger.


def check_invoice(
    view: View,
    scheme_name: str,
    label: str,
    party: str,
    rows: Sequence[tuple[InvoiceLine, str]],
    against: Against | None = None,
) -> Check:
    """`rows` are the lines with their places. By default, charges are compared if a line names a charged measure."""
    scheme = view.schemes[scheme_name]
    if not rows:
        raise Refused("the table has no lines, so nothing was checked")
    if others := [where for line, where in rows if not line.concerns(party)]:
        raise Refused(f"the table must hold only {party}'s lines, and these are another party's: {listed(others)}")
    items, lapsed = standing_charges(view, scheme, label, party), lapsed_charges(view, scheme, label, party)
    if against is None:
        charged = {item.code.casefold() for item in (*items, *lapsed)}
        against = Against.CHARGES if any(line.label.casefold() in charged for line, _ in rows) else Against.LINES
    if against is Against.LINES:
        items, lapsed = bill_lines(view, scheme, label, party), []
    ignored = _unknown_names([line for line, _ in rows], [*items, *lapsed])
    pairings = pair(list(_claims(rows, party, ignored)), items)
    if not any(pairing.claims and pairing.items for pairing in pairings):
        codes = listed(sorted({item.code for item in items}), 12)
        raise Refused(
            f"none of the table's lines is among the {against} of {party} for {scheme.name} {label}, so nothing was"
            f" checked. This ledger has {codes or 'none'}: see that the party, the period and the columns are right"
        )
    findings = [Finding(each, _explanation(each, scheme, against, items, lapsed)) for each in pairings]
    return Check(against, findings, ignored)


def _unknown_names(lines: Sequence[InvoiceLine], items: Sequence[Item]) -> list[str]:
    """A column of ids or references is compared only if the ledger knows one of them: it may be the operator's own."""
    known = {name for item in items for name in item.names}
    given = {field: {getattr(line, field) for line in lines} - {None} for field in _NAMES}
    return [field for field, names in given.items() if names and names.isdisjoint(known)]


def _claims(rows: Sequence[tuple[InvoiceLine, str]], party: str, ignored: Sequence[str]) -> Iterator[Claim]:
    for line, where in rows:
        name = next(filter(None, (getattr(line, field) for field in _NAMES if field not in ignored)), None)
        received = line.payer not in (None, party) or line.payee == party
        yield Claim(
            where, line.label, to_minor(-abs(line.amount) if received else line.amount), line.date, line.scope, name
        )


def _explanation(
    pairing: Pairing, scheme: Scheme, against: Against, items: Sequence[Item], lapsed: Sequence[Item]
) -> list[str]:
    claimed, expected = (money(each, scheme.currency) for each in (pairing.claimed_minor, pairing.expected_minor))
    if not pairing.items:
        return _of_extra(pairing.claims[0], against, items, lapsed)
    summed = f", the sum of {counted(len(pairing.items), against.removesuffix('s'))}" if len(pairing.items) > 1 else ""
    if not pairing.claims:
        verdict = f"This ledger has {expected}, and the invoice has no line for it"
    elif pairing.status == "matches":
        verdict = f"Both have {expected}{summed}"
    else:
        verdict = f"The invoice has {claimed}, and this ledger has {expected}{summed}"
        if pairing.misdated and (day := pairing.items[0].date):
            verdict += f", on another day: {day_text(day)}"
    return [verdict, *(line for item in pairing.items for line in item.why())]


def _of_extra(claim: Claim, against: Against, items: Sequence[Item], lapsed: Sequence[Item]) -> list[str]:
    if not claim.amount_minor:
        return ["Neither has anything to pay"]
    if any(fits(claim, item) for item in items):
        return [f"Whatever this ledger has under {claim.code} that fits this line is taken by other lines"]
    if gone := next((item for item in lapsed if fits(claim, item)), None):
        return ["This ledger had such a charge, and it no longer stands", *gone.why()]
    details = [day_text(claim.date) if claim.date and against is Against.CHARGES else None, claim.scope, claim.name]
    said = ", ".join(filter(None, details))
    return [f"This ledger has no {claim.code} {against.removesuffix('s')} for {said or 'the party in this period'}"]
