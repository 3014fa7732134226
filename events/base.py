"""What every event has, and the forms it takes before it is accepted."""

from datetime import UTC, datetime, tzinfo
from typing import Annotated, ClassVar, NamedTuple, get_args

from msgspec import Struct
from pydantic import BaseModel, ConfigDict, Field, model_validator

from events.fields import Count, Line, Moment

_NEVER = datetime.min.replace(tzinfo=UTC)


class Event(BaseModel):
    # An unknown field is refused: a misspelt flag would otherwise change a charge in silence.
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    # Values for `chargebook template`. A required field that is left out gets one that suits its type.
    example: ClassVar[dict[str, object]] = {}

    id: Line
    type: str
    revision: Annotated[Count, Field(ge=1)] = 1
    void: bool = False
    at: Moment | None = None

    @classmethod
    def types(cls) -> tuple[str, ...]:
        """The `type` values of a contract, which declares them as a Literal."""
        return get_args(cls.model_fields["type"].annotation)

    def precedence(self, zone: tzinfo) -> tuple[datetime, str]:
        """Where two ids state the same fact, the later `at` stands, then the greater id."""
        return (instant(self.at, zone) if self.at else _NEVER, self.id)


class Void(Event):
    """Withdraws the event with the same id."""

    model_config = ConfigDict(extra="ignore")

    @model_validator(mode="after")
    def _follows_something(self) -> "Void":
        if self.revision < 2:
            raise ValueError("a void needs a higher revision than the event that it withdraws")
        return self


class Raw(NamedTuple):
    """One event's JSON text, and the place that it came from."""

    text: str
    where: str


class Arrival(Struct, frozen=True):
    """An event that met its contract."""

    event: Event
    text: str
    where: str


class Refusal(NamedTuple):
    text: str
    where: str
    reason: str


def instant(moment: datetime, zone: tzinfo) -> datetime:
    """In UTC. A time without an offset is local to `zone`, and is read with the offset before a clock change."""
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)
