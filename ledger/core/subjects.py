"""What a rule is shown: one subject's file, and any other file that it asks for."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date, tzinfo
from typing import NamedTuple, TypeVar

from msgspec import Struct, field

from events.base import Event
from ledger.core.clock import Clock
from ledger.core.codec import Codec
from ledger.core.rules import Rules

E = TypeVar("E", bound=Event)
K = TypeVar("K", bound=Hashable)

Key = tuple[str, ...]  # A subject's kind, then its names: ("meter", "M1").

RULINGS: Key = ("~rulings",)  # The engine's own kinds start with a tilde.


class File(Struct, frozen=True):
    """The standing events that were routed to a key, and the notes that other subjects sent to it.

    Neither is in any meaningful order: a rule must give the same result for every order.
    """

    facts: Sequence[Event]
    notes: Mapping[Key, str]

    def of(self, contract: type[E]) -> list[E]:
        return [fact for fact in self.facts if isinstance(fact, contract)]


class Extract(NamedTuple):
    """The facts of some types in a file."""

    key: Key
    types: tuple[str, ...]


class Closed(NamedTuple):
    """A close that has happened, and the inputs that it fixed for good."""

    number: int  # Rises with each close of the ledger.
    period: str
    on: date
    party: str | None
    interim: bool
    fixed: dict[str, str]


CLOSED = Codec(Closed)


class Unread(Exception):
    """The rule asked for files that are not loaded. The engine loads them in bulk and starts it again."""

    def __init__(self, keys: Iterable[Key | Extract]) -> None:
        self.keys = list(keys)


class Rework(Exception):
    """Raised by a rule whose folded state cannot take the new facts. It is then shown the whole file."""


class Case(Struct):
    key: Key
    own: File  # With `carried`, its facts are only those that are new since then.
    carried: str | None  # The state of the last Fold, unless a fact was withdrawn or the rules changed.
    # The files that it has read and that have changed since that Fold, with the facts that each gained or lost.
    disturbed: Mapping[Key, Sequence[Event]]
    rules: Rules
    clock: Clock
    loaded: Mapping[Key | Extract, File]
    watched: set[Key] = field(default_factory=set)

    def file(self, key: Key) -> File:
        """Another file. This subject is assessed again whenever that file changes."""
        return self.files([key])[0]

    def files(self, keys: Sequence[Key]) -> list[File]:
        if missing := [key for key in keys if key not in self.loaded]:
            raise Unread(missing)
        self.watched.update(keys)
        return [self.loaded[key] for key in keys]

    def extract(self, key: Key, *types: str) -> File:
        """As `file`, with no notes and only the facts of these types. The rest of a long file is not parsed."""
        if (wanted := Extract(key, types)) not in self.loaded:
            raise Unread([wanted])
        self.watched.add(key)
        return self.loaded[wanted]

    def closes(self, period: str) -> list[Closed]:
        """The closes of a period, oldest first."""
        return sorted(map(CLOSED.load, self.file(closes_key(period)).notes.values()))


def closes_key(period: str) -> Key:
    return ("~closes", period)


def latest(facts: Iterable[E], zone: tzinfo) -> E | None:
    """Of several statements of one fact, the one that stands."""
    return max(facts, key=lambda fact: fact.precedence(zone), default=None)


def latest_by(facts: Iterable[E], identity: Callable[[E], K], zone: tzinfo) -> dict[K, E]:
    """For each fact, the statement of it that stands."""
    if len(facts := list(facts)) > 1:
        facts.sort(key=lambda fact: fact.precedence(zone))
    return {identity(fact): fact for fact in facts}
