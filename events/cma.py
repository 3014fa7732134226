"""The Scottish water market's transactions and standing data (CSD0002)."""

from difflib import get_close_matches
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator, model_validator

from events.base import Event
from events.fields import Day, Moment, Name, Quantity, Quarter

MEASURED_TREATMENTS = ("SWWater", "PrivateWater", "PrivateEffluent")

Connection = Literal["new", "gap_site", "change_of_use"]
ReadType = Literal["I", "F", "E", "O", "X", "Y", "C", "U", "R", "T", "S"]


@lru_cache(maxsize=256)
def _treatment(name: str) -> str:
    """Any other treatment goes unmeasured, so a slip in one of these three must not pass for another."""
    spellings = {each.lower(): each for each in MEASURED_TREATMENTS}
    plain = "".join(filter(str.isalnum, name)).lower()
    if plain in spellings:
        return spellings[plain]
    if near := get_close_matches(plain, spellings, n=1, cutoff=0.9):
        raise ValueError(f"did you mean {spellings[near[0]]}?")
    return name


def _provider(party: str) -> str:
    if party in ("SW", "CMA"):
        raise ValueError("expected a Licensed Provider")
    return party


Provider = Annotated[Name, AfterValidator(_provider)]


class Transaction(Event):
    at: Moment
    rejected: bool = False


class SpidTransaction(Transaction):
    spid: Name


class NewSpidForProvider(SpidTransaction):
    """The CMA notifies a Licensed Provider of a new supply point."""

    type: Literal["T002.0"]
    lp: Provider


class NewSpidForWholesaler(SpidTransaction):
    """The CMA notifies Scottish Water of a new supply point."""

    type: Literal["T002.1"]
    connection: Connection
    service: Literal["water", "sewerage"] = "water"
    water_spid: Name | None = None


class ProviderAnswer(SpidTransaction):
    """A provider applies to register a new supply point (T003.0) or rejects it (T009.2)."""

    type: Literal["T003.0", "T009.2"]


class Registration(SpidTransaction):
    """A provider takes a supply point from its Registration Start Date."""

    type: Literal["T003.1"]
    lp: Provider
    effective: Day
    polr: bool = False


class ConnectionComplete(SpidTransaction):
    """A water (T007.0) or sewerage (T007.1) connection is complete."""

    type: Literal["T007.0", "T007.1"]
    effective: Day
    connection: Connection | None = None
    accredited: bool = False


class SpidStatus(SpidTransaction):
    """A supply point is disconnected, reconnected, deregistered or temporarily transferred."""

    type: Literal["T015.0", "T015.2"]
    effective: Day
    status: Literal["TDISC", "PDISC", "REC", "DEREG", "TTRAN"]


class MeterTransaction(Transaction):
    spid: Name | None = None
    meter: Name
    effective: Day


class WholesalerRead(MeterTransaction):
    """A meter read from Scottish Water."""

    type: Literal["T005.0"]
    read_type: ReadType
    accredited: bool = False


class ProviderRead(MeterTransaction):
    """A meter read from a Licensed Provider."""

    type: Literal["T005.1"]
    spid: Name
    read_type: ReadType
    lp: Provider


class MeterSwap(MeterTransaction):
    """An E read of the old meter and an O read of the new one."""

    type: Literal["T017.0"]
    new_meter: Name
    accredited: bool = False

    @model_validator(mode="after")
    def _two_meters(self) -> "MeterSwap":
        if self.meter == self.new_meter:
            raise ValueError(f"meter {self.meter} cannot be swapped for itself")
        return self


class Meter(Event):
    """A meter's standing data, from the beginning or from `effective`."""

    type: Literal["cma.meter"]
    spid: Name | None = None
    meter: Name
    treatment: Annotated[Name, AfterValidator(_treatment)]
    frequency: Literal["monthly", "biannual"]
    domestic: bool = False
    last_read: Day | None = None
    effective: Day | None = None


class Vacancy(Event):
    """A supply point becomes vacant, or is occupied again."""

    type: Literal["cma.vacancy"]
    spid: Name
    vacant: bool = False
    effective: Day


class Settlement(Event):
    """QR: a party's R1 Settlement charges for a quarter, on which its cap stands."""

    type: Literal["cma.settlement"]
    party: Name
    period: Quarter
    amount: Quantity


CONTRACTS: tuple[type[Event], ...] = (
    NewSpidForProvider,
    NewSpidForWholesaler,
    ProviderAnswer,
    Registration,
    ConnectionComplete,
    SpidStatus,
    WholesalerRead,
    ProviderRead,
    MeterSwap,
    Meter,
    Vacancy,
    Settlement,
)
