"""Reads users' files: CSV, TSV, XLSX, JSON and JSON Lines, as people save them.

    source, text                  bytes, and their encoding
    delimited, workbook, objects  each format as rows of text
    formats, headings, grid       the header, and the rows of data under it
    kinds, plan, bindings         which columns give which fields, learnt from the contracts alone
    columns, values               what is settled for a column, and each cell's value
    table, gather, identity       rows as drafts of events, with their ids
    opened, reading, rows         one file: as events, or as rows of any model
    refused, template, writing    the files that we write for people to edit

Every command imports this module, so the readers themselves are imported only when a file is opened.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from events.base import Arrival, Raw, Refusal
from events.parsing import Contracts
from events.readers.options import Options
from events.readers.report import Report, Unreadable
from events.readers.rows import Row, read_rows

if TYPE_CHECKING:
    from events.readers.reading import Reading

__all__ = ["Options", "Report", "Row", "Unreadable", "open_events", "read", "read_rows"]


@contextmanager
def open_events(path: Path, options: Options, contracts: Contracts) -> Iterator["Reading"]:
    """Raises Unreadable. The path `-` is standard input."""
    from events.readers.reading import Reading

    with ExitStack() as stack:
        yield Reading(path, options, contracts, stack)


def read(path: Path, options: Options, contracts: Contracts) -> Iterator[Raw | Refusal]:
    """A file's events as JSON text, without the account of how it was read."""
    with open_events(path, options, contracts) as reading:
        for item in reading.events():
            yield Raw(item.text, item.where) if isinstance(item, Arrival) else item
