"""Users' files, and what the readers make of them."""

import io
from typing import NamedTuple

from openpyxl import Workbook

from events.base import Arrival, Refusal
from events.readers import Options, Report, open_events
from ledger.engine.registry import Registry
from ledger.schemes import installed

CONTRACTS = Registry(installed()).contracts
OUTAGES = {"type": "stpis.interruption", "set": {"dnsp": "NET", "feeder_type": "urban"}}


class Read(NamedTuple):
    events: list
    refused: list[str]
    report: Report

    def column(self, name):
        """Of a file that was read whole."""
        assert self.refused == []
        return [getattr(event, name) for event in self.events]

    @property
    def flags(self):
        return "\n".join(f"{where}: {reason}" for where, reason in self.report.flags.listed)


def read_file(path, **options):
    with open_events(path, Options.of(options), CONTRACTS) as reading:
        items = list(reading.events())
    events = [item.event for item in items if isinstance(item, Arrival)]
    return Read(events, [f"{item.where}: {item.reason}" for item in items if isinstance(item, Refusal)], reading.report)


def workbook(*rows, edit=None, **sheets):
    """As bytes. `edit` is given the first sheet before the book is saved."""
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, table in (sheets or {"Data": rows}).items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    if edit:
        edit(book.worksheets[0])
    book.save(saved)
    return saved.getvalue()
