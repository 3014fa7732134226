"""How a file was read, and why one cannot be."""

from dataclasses import dataclass, field
from typing import NamedTuple

from events.base import Raw

MOST_FLAGS = 1000


class Unreadable(Exception):
    """A file cannot be read as it is, with these options."""


class Flag(NamedTuple):
    """Something that was taken, and that a person should look at."""

    where: str
    reason: str


@dataclass
class Flags:
    """The first of them are kept, and all are counted."""

    listed: list[Flag] = field(default_factory=list)
    count: int = 0

    def add(self, where: str, reason: str) -> None:
        self.count += 1
        if self.count <= MOST_FLAGS:
            self.listed.append(Flag(where, reason))


@dataclass
class Report:
    """Complete once the file's last row has been read."""

    file: str = ""
    form: list[str] = field(default_factory=list)  # Such as "UTF-8", "commas", "header on row 3".
    fields: dict[str, str] = field(default_factory=dict)  # Where each came from, and how it was read.
    unused: list[str] = field(default_factory=list)  # Columns.
    skipped: Flags = field(default_factory=Flags)  # Rows that are not data.
    filtered: int = 0  # Rows left out by --only and --skip.
    flags: Flags = field(default_factory=Flags)
    sample: list[Raw] = field(default_factory=list)  # The first events.
