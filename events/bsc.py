"""The GB electricity market's settlement runs, logs and standing data (BSC Section S, Annex S-1)."""

import re
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field, model_validator

from events.base import Event
from events.fields import Count, Day, Moment, Month, Name, Quantity, SplitYear, Unit

PAB = "PAB"  # The Performance Assurance Board.

GspGroup = Literal["_A", "_B", "_C", "_D", "_E", "_F", "_G", "_H", "_J", "_K", "_L", "_M", "_N", "_P"]
RunType = Literal["II", "SF", "R1", "R2", "R3", "RF", "DF"]

_CLASS_ID = re.compile(r"[A-Za-z0-9_-]{1,20}")


def _not_the_board(party: str) -> str:
    if party == PAB:
        raise ValueError("expected a Supplier or a Trading Party, not the Board")
    return party


def _by_class(volumes: dict[str, Decimal]) -> dict[str, Decimal]:
    """An id becomes part of a parameter's name, so one that could never be defined is refused."""
    for id in volumes:
        if not _CLASS_ID.fullmatch(id):
            raise ValueError(f"expected a class id such as 18, not {id[:40]!r}")
    return volumes


Party = Annotated[Name, AfterValidator(_not_the_board)]
Mwh = Annotated[Quantity, Unit.MWH]
# Far above any true value. A slip beyond these could make a charge too large to post, and that stops every close.
DailyMwh = Annotated[Quantity, Field(lt=10**9), Unit.MWH]
Factor = Annotated[Quantity, Field(lt=10**5)]


class InGroup(Event):
    """About one Supplier in one GSP Group."""

    supplier: Party
    gsp: GspGroup


class Run(InGroup):
    """One Volume Allocation Run of one Settlement Day: MWh by Consumption Component Class."""

    example: ClassVar[dict[str, object]] = {
        "supplier": "AAAA",
        "settlement_date": "2023-03-06",
        "run": "RF",
        "run_date": "2024-05-01",
        "volumes": {"17": "900", "18": "8000"},
    }

    type: Literal["bsc.run"]
    settlement_date: Day
    run: RunType
    run_date: Day
    volumes: Annotated[dict[str, DailyMwh], AfterValidator(_by_class)]
    nhh_meters: Count | None = None
    default_eac_meters: Count | None = None

    @model_validator(mode="after")
    def _after_its_day(self) -> "Run":
        if self.run_date < self.settlement_date:
            raise ValueError(f"the run_date, {self.run_date}, is before the settlement_date, {self.settlement_date}")
        return self


class Registration(InGroup):
    """A Performance Monitoring Log is due for each of these months."""

    type: Literal["bsc.registration"]
    first_month: Month
    last_month: Month | None = None

    @model_validator(mode="after")
    def _in_order(self) -> "Registration":
        if self.last_month and self.last_month < self.first_month:
            raise ValueError(f"the last_month, {self.last_month}, is before the first_month, {self.first_month}")
        return self


class Log(InGroup):
    """A month's Performance Monitoring Log was brought up to date."""

    type: Literal["bsc.log"]
    at: Moment
    month: Month


class Take(InGroup):
    """A month's Supplier Cap Take (SCT) and Non Half Hourly energy, in MWh."""

    type: Literal["bsc.take"]
    month: Month
    cap_take: Mwh
    nhh_take: Mwh


class GroupTake(Event):
    """GSP_A and GSP_AS of 3.7.3, for the year in which the cap applies."""

    example: ClassVar[dict[str, object]] = {"mwh": "30000000", "national_mwh": "250000000"}

    type: Literal["bsc.group_take"]
    gsp: GspGroup
    year: SplitYear
    mwh: Mwh
    national_mwh: Mwh

    @model_validator(mode="after")
    def _within_the_nation(self) -> "GroupTake":
        if self.national_mwh < Decimal("0.005"):
            raise ValueError("national_mwh rounds to 0, so the group would have no share of it")
        if self.mwh > self.national_mwh:
            raise ValueError(f"the group's mwh, {self.mwh}, is more than national_mwh, {self.national_mwh}")
        return self


class Funding(Event):
    """A Trading Party's Main Funding Share for a month."""

    type: Literal["bsc.funding"]
    party: Party
    month: Month
    share: Annotated[Quantity, Unit.FRACTION]


class Price(Event):
    """The Credit Assessment Price, in pounds per MWh, from a day."""

    type: Literal["bsc.price"]
    effective: Day
    price: Factor


class Rpi(Event):
    """A month's Retail Price Index, with January 1987 as 100."""

    example: ClassVar[dict[str, object]] = {"month": "2026-01", "index": "406.4"}

    type: Literal["bsc.rpi"]
    month: Month
    index: Annotated[Factor, Field(gt=0)]


CONTRACTS: tuple[type[Event], ...] = (Run, Registration, Log, Take, GroupTake, Funding, Price, Rpi)
