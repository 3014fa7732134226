"""Events that any scheme takes."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from events.base import Event
from events.fields import Day, Line, Name, Text


class Party(Event):
    """A party's name and address, for its documents."""

    type: Literal["party"]
    party: Name
    name: Line
    address: Text | None = None
    vat_number: Name | None = None


class ForScheme(Event):
    """An event that names its scheme."""

    scheme: Name


class Ruling(ForScheme):
    """An operator's change to a scheme's rules, for every party or for one."""

    party: Name | None = None


class Parameter(Ruling):
    """Overrides a packaged parameter from a day."""

    type: Literal["parameter"]
    name: Line
    value: Line | tuple[Line, ...]
    effective: Day

    @field_validator("value", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        """The scheme knows the parameter's type, and reads it from the text."""
        if isinstance(value, list):
            return [str(item) for item in value]
        return str(value).lower() if isinstance(value, bool) else str(value)


class Holiday(Ruling):
    """Adds a holiday to a scheme's calendar or, with `removed`, takes one away."""

    type: Literal["holiday"]
    date: Day
    name: Line = "holiday"
    removed: bool = False


class Span(ForScheme):
    """Days from `start` to `end`, both included. With no end, they go on."""

    start: Day
    end: Day | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end and self.end < self.start:
            raise ValueError(f"the end, {self.end}, is before the start, {self.start}")
        return self


class Suspension(Span, Ruling):
    """Stops a scheme, or one measure, from charging between two days, both included."""

    type: Literal["suspension"]
    measure: Name | None = None
    reason: Line | None = None


CONTRACTS: tuple[type[Event], ...] = (Party, Parameter, Holiday, Suspension)
