"""Ids for rows that have none, and a watch on those that repeat."""

import json
from contextlib import ExitStack
from hashlib import sha256

from events.base import Event
from events.readers.kinds import kinds
from events.readers.report import Flags
from events.readers.scratch import scratch_database


class Ids:
    def __init__(self, stack: ExitStack, flags: Flags) -> None:
        self._flags = flags
        schema = "CREATE TABLE seen (key TEXT PRIMARY KEY, content TEXT, number INT, times INT) WITHOUT ROWID"
        self._seen = scratch_database(stack, schema)

    def made(self, event: Event, number: int, where: str, stem: str = "row") -> str:
        """From the content alone, so that the file's name, form and order of rows make no difference."""
        id = f"{stem}~{content(event)}"
        if not (earlier := self._note(f"\n{id}", "", number)):
            return id
        self._flags.add(where, f"the same values as row {earlier[1]}; both are kept")
        return f"{id}-{earlier[2] + 1}"

    def given(self, event: Event, number: int, where: str, *, split: bool) -> str:
        """Raises ValueError for an id that an earlier row has used for something else."""
        ours = content(event)
        earlier = self._note(f"{event.revision}\n{event.id}", ours, number)
        if earlier and split:
            if earlier[0] == ours and earlier[2] == 1:
                self._flags.add(where, f"the same values as row {earlier[1]}; both are kept")
            return self.made(event, number, where, event.id[:160])
        if earlier and earlier[0] != ours:
            raise ValueError(
                f"id {event.id} is also on row {earlier[1]}, with other values; if the rows are separate events, "
                "load the whole file again with --split-ids, and if this one is a correction, give it a higher revision"
            )
        return event.id

    def _note(self, key: str, content: str, number: int) -> tuple[str, int, int] | None:
        """The content and the number of the first row with this key, and how many have had it before now."""
        if self._seen.execute("INSERT OR IGNORE INTO seen VALUES (?, ?, ?, 1)", (key, content, number)).rowcount:
            return None
        query = "SELECT content, number, times FROM seen WHERE key = ?"
        first, row, times = self._seen.execute(query, (key,)).fetchone()
        self._seen.execute("UPDATE seen SET times = times + 1 WHERE key = ?", (key,))
        return first, row, times


def content(event: Event) -> str:
    """Ledgers hold ids made from this, so it must never change. Defaults are left out, so a field can be added."""
    defaults = kinds(type(event))
    fields = {
        name: value
        for name, value in vars(event).items()
        if name != "id" and (name not in defaults or value not in (defaults[name].default, {}))
    }
    return sha256(json.dumps(fields, sort_keys=True, default=_plain).encode()).hexdigest()[:24]


def _plain(value: object) -> object:
    return sorted(value) if isinstance(value, set | frozenset) else str(value)
