"""An issued document. It holds everything that it says, so that it never changes."""

import datetime as dt
from typing import Literal

from pydantic import BaseModel, ConfigDict

# What receivables add to a scheme's own lines. Neither is part of a later difference.
INTEREST = "INTEREST"
VAT = "VAT"


class _Value(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Addressee(_Value):
    name: str
    address: str = ""
    vat_number: str = ""


class DocumentLine(_Value):
    code: str
    scope: str  # For INTEREST, the kind of interest.
    amount_minor: int  # What is due, less what earlier documents billed.
    due_minor: int
    clause: str
    working: tuple[str, ...]
    vat_minor: int = 0
    vat_included: bool = False
    vat_basis: str = ""  # Such as "20%", or "as on BSC-000004".
    in_revenue: bool = False  # It changes the party's allowed revenue, and is never paid.

    @property
    def added_vat_minor(self) -> int:
        return 0 if self.vat_included else self.vat_minor

    @property
    def payable_minor(self) -> int:
        return 0 if self.in_revenue else self.amount_minor + self.added_vat_minor


class Backing(_Value):
    """Where in the journal the charges behind a document are."""

    periods: tuple[str, ...]
    closed_for: str | None  # The party, where parties close one at a time.
    entries: int  # How many the journal held at the close.
    follows: str | None  # The party's last document for any of these periods,
    entries_before: int  # and how many entries the journal held then.


class Document(_Value):
    number: str
    scheme: str
    rulebook: str
    title: str  # The scheme's own name for its documents, if it has one.
    period: str
    date: dt.date
    pay_by: dt.date
    query_by: dt.date
    issuer: str
    issuer_details: Addressee
    party: str
    party_details: Addressee
    currency: str
    lines: tuple[DocumentLine, ...]
    terms: tuple[str, ...]
    backing: Backing
    chain_head: str  # The hash of the last batch before it, as the party's witness of the ledger.

    @property
    def total_minor(self) -> int:
        """The sum of the lines, before VAT is added."""
        return sum(line.amount_minor for line in self.lines)

    @property
    def added_vat_minor(self) -> int:
        return sum(line.added_vat_minor for line in self.lines)

    @property
    def included_vat_minor(self) -> int:
        return sum(line.vat_minor for line in self.lines if line.vat_included)

    @property
    def in_revenue_minor(self) -> int:
        """The part of the total that is not cash. It lowers the party's allowed revenue if positive."""
        return sum(line.amount_minor for line in self.lines if line.in_revenue)

    @property
    def payable_minor(self) -> int:
        """What changes hands. The party pays it if positive."""
        return sum(line.payable_minor for line in self.lines)

    @property
    def kind(self) -> Literal["invoice", "credit_note", "statement"]:
        payable = self.payable_minor
        return "invoice" if payable > 0 else "credit_note" if payable < 0 else "statement"

    @property
    def due_date(self) -> dt.date | None:
        return self.pay_by if self.payable_minor > 0 else None
