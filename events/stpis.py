"""An Australian distribution network's interruptions, service and terms (the AER's STPIS)."""

import re
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field, model_validator

from events.base import Event
from events.fields import Count, Day, Moment, Name, Number, PerCent, Proportion, Quantity, Spelt, Unit, Year
from events.parsing import unknown

STATES = ("ACT", "NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA")
NETWORK_TYPES = ("cbd", "urban", "short_rural", "long_rural")
INDICES = ("saidi", "saifi", "maifi", "maifie")
SERVICES = ("telephone", "streetlight", "connections", "enquiries")
LEAST_BETA = Decimal("2.5")  # Appendix D allows only a greater one.


def _zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (LookupError, ValueError, OSError):
        raise ValueError("expected a time zone such as Australia/Sydney") from None
    return name


def _segment(name: str) -> str:
    """Any other name is a determination's own segment, so "Short Rural" must not pass for one."""
    plain = re.sub(r"[ -]", "_", name.lower())
    return plain if plain in NETWORK_TYPES else name


def _parameter(name: str) -> str:
    index, _, segment = name.partition(".")
    if name.lower() in SERVICES:
        return name.lower()
    if index.lower() in INDICES and segment:
        return f"{index.lower()}.{_segment(segment)}"
    raise ValueError(unknown("parameter", name, [*(f"{each}.SEGMENT" for each in INDICES), *SERVICES]))


def _parameters(values: dict[str, Decimal]) -> dict[str, Decimal]:
    written: dict[str, str] = {}
    for name in values:
        if (first := written.setdefault(_parameter(name), name)) != name:
            raise ValueError(f"{first!r} and {name!r} are the same parameter")
    return {parameter: values[name] for parameter, name in written.items()}


def _levels(values: dict[str, Decimal]) -> dict[str, Decimal]:
    named = _parameters(values)
    if over := [name for name in SERVICES if named.get(name, 0) > 100]:
        raise ValueError(f"{over[0]} is in per cent, so it cannot be over 100")
    return named


def _excluded_event(clause: str) -> str:
    """Clause 6.4(a) lists the same events as 3.3(a), under the same numbers."""
    if match := re.fullmatch(r"(?:3\.3|6\.4)\(a\)\(([2-8])\)", clause.replace(" ", "")):
        return f"3.3(a)({match[1]})"
    raise ValueError("expected a clause from 3.3(a)(2) to 3.3(a)(8)")


def _excluded_calls(clause: str) -> str:
    return clause if clause in ("5.4", "5.4(a)", "3.3(b)") else _excluded_event(clause)


_OTHER_SPELLINGS = {"Rural Short": "short_rural", "Rural Long": "long_rural"}

Segment = Annotated[Name, AfterValidator(_segment), Spelt(*NETWORK_TYPES, also=_OTHER_SPELLINGS)]
Minutes = Annotated[Quantity, Unit.MINUTES]
Levels = Annotated[dict[Name, Annotated[Quantity, Unit.PER_CENT]], AfterValidator(_levels)]
Positive = Annotated[Quantity, Field(gt=0)]
Limit = Annotated[PerCent, Field(ge=0, le=100)]
Change = Annotated[Proportion, Field(gt=-1)]  # A fraction: 0.03 is 3%.


class NetworkEvent(Event):
    dnsp: Name


class YearEvent(NetworkEvent):
    year: Year


class Network(NetworkEvent):
    """A distribution network service provider, with its time zone, its holidays and its regulatory year."""

    example: ClassVar[dict[str, object]] = {"timezone": "Australia/Sydney", "state": "NSW"}

    type: Literal["stpis.network"]
    timezone: Annotated[Name, AfterValidator(_zone)]
    state: Annotated[Name, AfterValidator(str.upper)]
    year_starts: Annotated[Count, Field(ge=1, le=12)] = 7

    @model_validator(mode="after")
    def _in_a_state(self) -> Self:
        if self.timezone.startswith("Australia/") and self.state not in STATES:
            raise ValueError(f"state: expected one of {', '.join(STATES)} (got {self.state!r})")
        return self


class Determination(YearEvent):
    """What the AER determined for one regulatory year (2.1(d))."""

    example: ClassVar[dict[str, object]] = {"targets": {"saidi.urban": 70}, "rates": {"saidi.urban": "0.0395"}}

    type: Literal["stpis.determination"]
    targets: Levels
    rates: Annotated[dict[Name, PerCent], AfterValidator(_parameters)] = Field(default_factory=dict)
    t_med: Quantity | None = None
    beta: Annotated[Number, Field(ge=LEAST_BETA)] | None = None
    revenue_at_risk: Limit | None = None
    service_at_risk: Limit | None = None
    service_parameter_at_risk: Limit | None = None
    vcr: dict[Segment, Quantity] = Field(default_factory=dict)
    vcr_cpi: Change = Decimal(0)
    energy: dict[Segment, Annotated[Quantity, Unit.MWH]] = Field(default_factory=dict)
    average_revenue: Positive | None = None
    average_targets: Levels = Field(default_factory=dict)
    gsl: bool = True
    measured_from: Day | None = None
    measured_to: Day | None = None
    annualise: bool = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in self.targets:
            if name.startswith("maifi.") and (other := name.replace("maifi.", "maifie.", 1)) in self.targets:
                raise ValueError(f"targets: a segment has MAIFI or MAIFIe (clause 3.1), not both {name} and {other}")
        if self.measured_from and self.measured_to and self.measured_to < self.measured_from:
            raise ValueError(f"measured_to, {self.measured_to}, is before measured_from, {self.measured_from}")
        return self


class Customers(YearEvent):
    """A segment's customers at the start and the end of a year."""

    type: Literal["stpis.customers"]
    feeder_type: Segment
    opening: Count
    closing: Count


class Feeder(YearEvent):
    """A feeder's figures for a year, from which Appendix A gives its network type."""

    type: Literal["stpis.feeder"]
    feeder: Name
    max_demand_mva: Quantity
    length_km: Positive
    cbd: bool = False


class Interruption(NetworkEvent):
    """A loss of supply, or one stage of an `incident`."""

    example: ClassVar[dict[str, object]] = {"minutes": 95, "feeder_type": "urban", "customers": 120}

    type: Literal["stpis.interruption"]
    start: Moment
    end: Moment | None = None
    minutes: Minutes | None = None
    customer_minutes: Minutes | None = None
    feeder_type: Segment | None = None
    customers: Count | None = None
    nmis: tuple[Name, ...] = ()
    feeder: Name | None = None
    group: Name | None = None
    incident: Name | None = None
    reinterruption: bool = False
    single_phase: bool = False
    planned: bool = False
    notice: Day | None = None
    exclusion: Annotated[Name, AfterValidator(_excluded_event)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        faults = []
        if (
            len(given := [name for name in ("end", "minutes", "customer_minutes") if getattr(self, name) is not None])
            > 1
        ):
            faults.append(f"give one of end, minutes and customer_minutes, not {' and '.join(given)}")
        # With an offset on only one of them, it takes the network's zone to tell.
        if self.end and bool(self.end.tzinfo) == bool(self.start.tzinfo) and self.end < self.start:
            faults.append(f"the end, {self.end.isoformat()}, is before the start, {self.start.isoformat()}")
        if self.customers is None and not self.nmis:
            faults.append("customers: missing, and there are no nmis to count")
        elif self.customer_minutes and self.customers == 0:
            faults.append("customer_minutes needs more than 0 customers")
        if not (self.feeder_type or self.feeder):
            faults.append("feeder_type: missing, and there is no feeder to classify")
        if faults:
            raise ValueError("; ".join(faults))
        return self


class Daily(NetworkEvent):
    """A past day's unplanned SAIDI, for the major event day boundary."""

    type: Literal["stpis.daily"]
    date: Day
    saidi: Quantity


class Calls(NetworkEvent):
    """A day's calls to the fault line."""

    example: ClassVar[dict[str, object]] = {"calls": 400, "answered_30s": 300, "abandoned_30s": 10}

    type: Literal["stpis.calls"]
    date: Day
    calls: Count
    answered_30s: Count
    abandoned_30s: Count | None = None
    abandoned: Count | None = None
    exclusion: Annotated[Name, AfterValidator(_excluded_calls)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.abandoned_30s is None and self.abandoned is None:
            raise ValueError("give abandoned_30s or, where that is not measured, abandoned")
        for name in ("answered_30s", "abandoned_30s", "abandoned"):
            if (getattr(self, name) or 0) > self.calls:
                raise ValueError(f"{name}, {getattr(self, name)}, is more than calls, {self.calls}")
        return self


class Request(NetworkEvent):
    """A streetlight fault, a new connection or a written enquiry."""

    type: Literal["stpis.request"]
    kind: Literal["streetlight", "connection", "enquiry"]
    reference: Name
    date: Day
    customer: Name | None = None
    agreed: Day | None = None
    group: Name | None = None


class Completion(NetworkEvent):
    """The repair, connection or response that meets a request."""

    type: Literal["stpis.completion"]
    reference: Name
    date: Day


class Actuals(YearEvent):
    """Reported figures, which stand over computed ones."""

    example: ClassVar[dict[str, object]] = {"values": {"saidi.urban": 65}}

    type: Literal["stpis.actuals"]
    values: Levels


class Revenue(YearEvent):
    """A year's terms in Figures C.1 and C.2."""

    type: Literal["stpis.revenue"]
    ar: Quantity
    cpi: Change | None = None
    bank: Number = Decimal(0)
    x: Annotated[Proportion, Field(lt=1)] | None = None
    starts_period: bool = False
    incentives: Number = Decimal(0)
    adjustments: Number = Decimal(0)
    pass_through: Number = Decimal(0)


CONTRACTS: tuple[type[Event], ...] = (
    Network,
    Determination,
    Customers,
    Feeder,
    Interruption,
    Daily,
    Calls,
    Request,
    Completion,
    Actuals,
    Revenue,
)
