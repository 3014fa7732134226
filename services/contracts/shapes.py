"""The records of `services.views`, described. Later releases may add fields."""

import datetime as dt
from typing import Annotated, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

T = TypeVar("T")

Money = Annotated[str, Field(pattern=r"^-?\d+\.\d\d$", examples=["25.00"])]


class Shape(BaseModel):
    model_config = ConfigDict(extra="allow", use_attribute_docstrings=True)


class Page(Shape, Generic[T]):
    items: list[T]
    next: str | None
    """Send it as `cursor` for the next page. Null on the last."""


class Charge(Shape):
    """A charge, before caps."""

    id: str
    scheme: str
    measure: str
    payer: str
    payee: str
    amount: Money
    currency: str
    date: dt.date
    period: str
    scope: str


class Liability(Shape):
    """A party's running position in a scheme."""

    scheme: str
    party: str
    currency: str
    accrued: Money
    after_caps: Money
    credits: Money
    cap: Money | None
    invoiced: Money
    paid: Money
    note: str


class Deadline(Shape):
    scheme: str
    party: str
    measure: str
    by: dt.datetime
    """The last second that is in time."""
    cost: Money
    currency: str
    what: str


class Level(Shape):
    """A measured level or factor. Each scheme adds fields of its own."""

    party: str
    measure: str
    value: str | int | None


class DocumentLine(Shape):
    code: str
    scope: str
    amount: Money
    """Paid by the party if positive, and to it if negative."""
    due: Money
    """The whole amount due, of which earlier documents billed the rest."""
    in_revenue: bool
    """It changes the party's allowed revenue, and is never paid."""
    clause: str
    working: list[str]


class Document(Shape):
    number: str
    kind: str = Field(examples=["invoice", "credit_note"])
    scheme: str
    period: str
    date: dt.date
    issuer: str
    party: str
    total: Money
    """The sum of the lines, before VAT."""
    vat: Money
    in_revenue: Money
    """The part of the total that changes allowed revenue, and is not cash."""
    payable: Money
    """What changes hands."""
    due_date: dt.date | None
    currency: str
    chain_head: str
    lines: list[DocumentLine]


class Retained(Shape):
    """What stays with the operator, and is on no document."""

    code: str
    scope: str
    amount: Money


class Closed(Shape):
    documents: list[Document]
    retained: list[Retained]
    dry_run: bool


class Statement(Shape):
    scheme: str
    party: str
    on: dt.date
    currency: str
    outstanding: Money
    """Unpaid invoices."""
    interest: Money
    """For late payment so far, billed or not."""
    credit: Money
    unapplied: Money
    balance: Money
    aged: dict[str, Money]


class Query(Shape):
    id: str
    scheme: str
    party: str
    raised: dt.date
    status: str
    reason: str


class Explanation(Shape):
    id: str
    scheme: str
    heading: str
    why: list[str]
    history: list[str]


class Refusal(Shape):
    where: str
    reason: str


class RefusedItem(Refusal):
    index: int
    """Its place in the list that was sent, from 0."""


class StoredRefusal(Refusal):
    sender: str
    raw: str


class Receipt(Shape):
    accepted: int
    duplicates: int
    refused: list[RefusedItem]


class Remark(Shape):
    scheme: str
    kind: Literal["waiting", "flagged", "failed"]
    event: str
    reason: str


class Revision(Shape):
    revision: int
    type: str
    sender: str
    source: str
    recorded_at: dt.datetime
    raw: str


class Outcome(Shape):
    """What became of an event. The last revision is the one that stands."""

    id: str
    state: Literal["assessed", "void", "waiting", "flagged", "failed"]
    reasons: list[str]
    revisions: list[Revision]


class Status(Shape):
    events: int
    refused: int
    waiting: int
    failed: int
    entries: int
    documents: int
    batches: int
    chain_head: str
    clocks: dict[str, dt.datetime | None]
