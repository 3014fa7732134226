"""What follows a close, in any scheme: money that moves, queries and waivers, and delays that earn interest."""

import re
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, model_validator

from events.base import Event
from events.common import ForScheme, Span
from events.fields import Day, Line, Name, Number, Text

_LARGEST_SUM = Decimal(10) ** 12


def _sum_of_money(amount: Decimal) -> Decimal:
    if amount <= 0:
        raise ValueError("expected more than 0; to take a payment back, void it")
    if amount >= _LARGEST_SUM:
        raise ValueError("the amount is too large")
    if 100 % amount.as_integer_ratio()[1]:
        raise ValueError("expected whole pence or cents")
    return amount


def _charge_id(text: str) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{16}", text):
        raise ValueError("expected a charge's id, which is 16 of the digits 0-9 and a-f")
    return text.lower()


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("expected a reason")
    return " ".join(text.split())


Sum = Annotated[Number, AfterValidator(_sum_of_money)]
ChargeId = Annotated[Name, AfterValidator(_charge_id)]
DocumentNumber = Annotated[Name, AfterValidator(str.upper)]
Reason = Annotated[Text, AfterValidator(_not_blank)]


class Transfer(ForScheme):
    """Money that passed between a party and the scheme's operator."""

    party: Name
    amount: Sum
    date: Day


class Payment(Transfer):
    """Money received from a party, for the invoice that it names or else for the oldest."""

    example: ClassVar[dict[str, object]] = {"amount": "250.00"}

    type: Literal["payment"]
    invoice: DocumentNumber | None = None


class Payout(Transfer):
    """Money paid to a party: for its credit notes, or to return an overpayment."""

    example: ClassVar[dict[str, object]] = {"amount": "250.00"}

    type: Literal["payout"]
    fund: Line | None = None


class Query(ForScheme):
    """A party questions a document, or one of the charges behind it."""

    example: ClassVar[dict[str, object]] = {"document": "CMA-000001", "reason": "The read was sent in time"}

    type: Literal["query"]
    party: Name
    document: DocumentNumber
    charge: ChargeId | None = None
    date: Day
    reason: Reason


class QueryOutcome(ForScheme):
    """How a query ended. An upheld one is put right by the event named as its `correction`, or by a waiver."""

    example: ClassVar[dict[str, object]] = {"reason": "The gateway's log agrees"}

    type: Literal["query_outcome"]
    query: Line
    outcome: Literal["upheld", "rejected", "withdrawn"]
    date: Day
    reason: Reason
    correction: Line | None = None

    @model_validator(mode="after")
    def _corrects_only_if_upheld(self) -> "QueryOutcome":
        if self.correction and self.outcome != "upheld":
            raise ValueError(f"a query that is {self.outcome} has no correction")
        return self


class Waiver(ForScheme):
    """The operator gives up one charge. With `query`, it upholds that query."""

    example: ClassVar[dict[str, object]] = {"charge": "3fa9c1d27be04856", "reason": "The gateway was down"}

    type: Literal["waiver"]
    charge: ChargeId
    reason: Reason
    query: Line | None = None


class LateReport(ForScheme):
    """A party's report for a period came late, and its charges could not be calculated until then."""

    example: ClassVar[dict[str, object]] = {"scheme": "bsc", "period": "2024-03"}

    type: Literal["late_report"]
    party: Name
    period: Name
    received: Day


class Unavailability(Span):
    """The system that measures performance was down between two days, both included. With no end, it still is."""

    example: ClassVar[dict[str, object]] = {"scheme": "bsc"}

    type: Literal["unavailability"]


CONTRACTS: tuple[type[Event], ...] = (Payment, Payout, Query, QueryOutcome, Waiver, LateReport, Unavailability)
