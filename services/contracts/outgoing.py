"""The events that go out."""

from datetime import datetime
from typing import Literal

from services.contracts.shapes import Charge, Deadline, Document, Retained, Shape


class Outgoing(Shape):
    id: str
    """The same if the event is delivered again."""
    recorded_at: datetime


class ChargePosted(Outgoing):
    """A charge now stands. A changed charge is reversed, then posted again under the same charge id."""

    type: Literal["charge.posted"]
    entry: int
    """The journal's entry. For one charge, the highest is the latest."""
    charge: Charge
    why: list[str]


class ChargeReversed(Outgoing):
    """A charge no longer stands. Its amount is as it was posted."""

    type: Literal["charge.reversed"]
    entry: int
    reverses: int
    """The entry that posted it."""
    charge: Charge
    why: list[str]


class DeadlineNear(Outgoing):
    """A deadline is near and is still open. Each is announced once."""

    type: Literal["deadline.near"]
    deadline: Deadline


class DocumentIssued(Outgoing):
    """A close issued a document."""

    type: Literal["document.issued"]
    document: Document


class CloseDone(Shape):
    documents: list[Document]
    retained: list[Retained] | None  # None only in a repeated answer, if it cannot be worked out again.


class CloseRefused(Shape):
    refused: list[str]


CONTRACTS: dict[str, type[Outgoing]] = {
    "charge.posted": ChargePosted,
    "charge.reversed": ChargeReversed,
    "deadline.near": DeadlineNear,
    "document.issued": DocumentIssued,
}
