"""Ofgem's Operational Performance Regime. Levels and results are in per cent, and weights are fractions."""

from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import AfterValidator, Field, model_validator

from events.base import Event
from events.fields import Month, Name, Quantity, Spelt, SplitYear, Unit

FIRST_YEAR = "2021-22"  # The Direction takes effect on 1 April 2021.

SystemMeasure = Literal["SUM1", "SUM2", "SDM1", "SDM2", "SDM3"]
ScoredMeasure = Literal["VMM1", "VMM2"]
Generation = Annotated[Literal["S1", "S2"], Spelt(also={"SMETS1": "S1", "SMETS2": "S2"})]
Region = Annotated[Literal["N", "C", "S"], Spelt(also={"North": "N", "Central": "C", "South": "S"})]

# By the Direction's definitions of these measures, each has one generation only.
_ONLY_GENERATION: dict[str, Generation] = {"SUM1": "S1", "SDM1": "S2"}


def _under_the_direction(year: str) -> str:
    if year < FIRST_YEAR:
        raise ValueError(f"the Direction applies from {FIRST_YEAR}")
    return year


RegulatoryYear = Annotated[SplitYear, AfterValidator(_under_the_direction)]
Percent = Annotated[Quantity, Field(le=100), Unit.PER_CENT]
Share = Annotated[Quantity, Field(le=1), Unit.FRACTION]


class Terms(Event):
    """A year's R(OPR), and each measure's PMW. A measure that is left out has weight 0."""

    example: ClassVar[dict[str, object]] = {
        "year": "2024-25",
        "revenue_at_risk": 9_000_000,
        "weights": {"SUM1": "0.2", "SDM1": "0.25", "SDM2": "0.25", "VMM1": "0.15", "VMM2": "0.15"},
    }

    type: Literal["opr.terms"]
    year: RegulatoryYear
    revenue_at_risk: Annotated[Quantity, Field(lt=10**12)]
    weights: dict[Literal[SystemMeasure, ScoredMeasure], Share]
    first_month: Month | None = None

    @model_validator(mode="after")
    def _starts_in_its_year(self) -> "Terms":
        first = int(self.year[:4])
        if self.first_month and not f"{first}-04" <= self.first_month <= f"{first + 1}-03":
            raise ValueError(f"first_month: {self.first_month} is not in {self.year}")
        return self


class SystemEvent(Event):
    """About one measure of system performance, for a meter generation and perhaps a region."""

    measure: SystemMeasure
    generation: Generation | None = None
    region: Region | None = None

    @property
    def meters(self) -> Generation:
        """The generation, which a measure that has only one need not state."""
        return self.generation or _ONLY_GENERATION[self.measure]

    @model_validator(mode="after")
    def _is_measured(self) -> "SystemEvent":
        only = _ONLY_GENERATION.get(self.measure)
        if not (only or self.generation):
            raise ValueError(f"generation: {self.measure} needs S1 or S2")
        if only and self.meters != only:
            raise ValueError(f"generation: {self.measure} is not measured for {self.generation}")
        if self.region and self.meters != "S2":
            raise ValueError(f"region: only S2 is measured by region, and this is {self.generation or self.measure}")
        return self


class Levels(SystemEvent):
    """The Guidance's values for one curve. Without a region, an S2 row is for all three."""

    example: ClassVar[dict[str, object]] = {
        "measure": "SDM1",
        "generation": "S2",
        "tpl": 99,
        "mpl": 96,
        "y": "0.7",
        "x": 90,
    }

    type: Literal["opr.levels"]
    year: RegulatoryYear
    weight: Share = Decimal(1)
    tpl: Percent
    mpl: Percent
    y: Share
    x: Percent | None = None
    v: Percent | None = None

    @model_validator(mode="after")
    def _in_order(self) -> "Levels":
        faults = [f"mpl {self.mpl} must be below tpl {self.tpl}"] if self.mpl >= self.tpl else []
        above, ceiling = "mpl", self.mpl
        for name, level in (("x", self.x), ("v", self.v)):
            if level is not None:
                if level > ceiling:
                    faults.append(f"{name} {level} must not be above {above} {ceiling}")
                above, ceiling = name, level
        if faults:
            raise ValueError(f"the levels of {self.measure} are out of order: {', and '.join(faults)}")
        return self


class Result(SystemEvent):
    """A month's performance, whole or for one interface or service request."""

    example: ClassVar[dict[str, object]] = {"measure": "SDM1", "generation": "S2", "region": "N", "value": "98.4"}

    type: Literal["opr.result"]
    month: Month
    component: Name | None = None
    value: Percent

    @model_validator(mode="after")
    def _has_its_region(self) -> "Result":
        if self.meters == "S2" and not self.region:
            raise ValueError(f"region: an S2 result of {self.measure} needs N, C or S")
        return self


class Score(Event):
    """Z for one assessment criterion, with its ACW and the measure's TZ."""

    example: ClassVar[dict[str, object]] = {"criterion": "timing", "weight": 1, "score": 2, "target": 3}

    type: Literal["opr.score"]
    year: RegulatoryYear
    measure: ScoredMeasure
    criterion: Name
    weight: Share
    score: Quantity
    target: Annotated[Quantity, Field(gt=0)]

    @model_validator(mode="after")
    def _within_its_target(self) -> "Score":
        if self.score > self.target:
            raise ValueError(
                f"the score of {self.measure} for {self.criterion}, {self.score}, is above its target, {self.target}"
            )
        return self


CONTRACTS: tuple[type[Event], ...] = (Terms, Levels, Result, Score)
