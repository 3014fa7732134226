"""Why each subject is being assessed again, for the entries that reverse its charges."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from events.base import Event
from ledger.core.prose import listed
from ledger.core.subjects import Key

Cause = Event | str

_MOST_PASSED_ON = 8


class Causes:
    def __init__(self, *filed: Mapping[Key, Sequence[Event]]) -> None:
        """The events that a file loses and gains, which are in `filed`, are causes without being added."""
        self._filed = filed
        self._own: defaultdict[Key, list[Cause]] = defaultdict(list)
        self._others: dict[Key, Sequence[Cause]] = {}

    def add(self, key: Key, cause: Cause) -> None:
        self._own[key].append(cause)

    def pass_on(self, pairs: Iterable[tuple[Key, Key]]) -> None:
        """Whatever changed the second of each pair is a cause of any change in the first."""
        for key, source in pairs:
            if causes := self._of(source):
                if (own := self._others.get(key)) is None:
                    self._others[key] = causes
                elif len(own) <= _MOST_PASSED_ON:
                    self._others[key] = [*own, *causes[:_MOST_PASSED_ON]]

    def text(self, key: Key, otherwise: str) -> str:
        named = (each if isinstance(each, str) else f"event {each.id}" for each in self._of(key))
        return listed(list(dict.fromkeys(named))) or otherwise

    def clear(self) -> None:
        self._own.clear()
        self._others.clear()

    def _of(self, key: Key) -> Sequence[Cause]:
        parts = [each[key] for each in (*self._filed, self._own, self._others) if key in each]
        return parts[0] if len(parts) == 1 else list(chain(*parts))
