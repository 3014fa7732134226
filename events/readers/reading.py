"""One file's events."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from decimal import Decimal
from pathlib import Path
from typing import cast

from events.base import Arrival, Raw, Refusal
from events.parsing import Contracts, decode, parse
from events.readers import account, formats, refused
from events.readers.cells import Row, is_empty, same_letters
from events.readers.drafts import Draft, spans, unspanned, with_columns
from events.readers.grid import Grid, Rows
from events.readers.identity import Ids
from events.readers.opened import Opened
from events.readers.options import Options
from events.readers.report import Unreadable
from events.readers.source import Spool
from events.readers.table import Table
from events.readers.template import EXAMPLE_ID
from events.readers.values import ROUNDED_ID

_SCIENTIFIC = re.compile(r"[eE]\+[0-9]")
_FLOAT = re.compile(r"\.(?:0+|[0-9]+[eE][0-9]+)\s*[,}]")
_SAMPLED = 3


class Reading(Opened):
    def __init__(self, path: Path, options: Options, contracts: Contracts, stack: ExitStack) -> None:
        super().__init__(path, options, contracts, stack, typed=True)
        self._options, self._contracts = options, contracts
        if self.table and not self._has_ids(self.table):
            self.report.fields["id"] = "made from each row's values"

    def events(self) -> Iterator[Arrival | Refusal]:
        sample = self.report.sample
        for item in self._events():
            if len(sample) < _SAMPLED and isinstance(item, Arrival):
                sample.append(Raw(item.text, item.where))
                if item.event.id == EXAMPLE_ID:
                    self.report.flags.add(item.where, "its id is the template's; if it is the example, take it out")
            yield item

    def check_suits(self, refused_path: Path) -> None:
        """Raises Unreadable. Refused rows keep their form, so their file's name must not promise another."""
        suffixes = (".jsonl", ".ndjson", ".json", ".txt") if self.objects else (".csv", ".xlsx", ".txt")
        if refused_path.suffix.lower() not in ("", *suffixes) and (self.objects or self.table):
            raise Unreadable(f"--refused: for {self.report.file}, give a name that ends in {' or '.join(suffixes[:2])}")

    def write_refused(self, path: Path, refusals: Iterable[Refusal]) -> int:
        """Of this file's own refusals, whether the reader or the ledger made them. Returns the number of rows."""
        reasons = {n: each.reason for each in refusals for n in unspanned(each.where.removeprefix(self.prefix))}
        with self.named():
            if self.objects:
                refused.write_objects(path, self.objects(), reasons)
            elif self.table:
                refused.write_rows(path, self.table, reasons)
        return len(reasons)

    def _events(self) -> Iterator[Arrival | Refusal]:
        with self.named():
            if self.table:
                ids, has_ids = Ids(self._stack, self.report.flags), self._has_ids(self.table)
                yield from (self._row_event(self.table, draft, ids, has_ids) for draft in self.table.drafts())
            elif self.objects:
                yield from self._json_events(self.objects)

    def _row_event(self, table: Table, draft: Draft, ids: Ids, has_ids: bool) -> Arrival | Refusal:
        if not has_ids and (draft.fields.get("void") or draft.fields.get("revision", 1) != 1):
            draft.faults.append("a revision or a void needs the id of the event that it changes")
        if isinstance(item := self._checked(table, draft, {} if has_ids else {"id": "?"}), Refusal):
            return item
        event, number = item.event, draft.numbers[0]
        try:
            id = (
                ids.given(event, number, item.where, split=table.options.split_ids)
                if has_ids
                else ids.made(event, number, item.where)
            )
        except ValueError as fault:
            return Refusal(draft.text, item.where, str(fault))
        if id == event.id:
            return item
        return Arrival(event.model_copy(update={"id": id}), _text(draft, {"id": id}), item.where)

    def _checked(self, table: Table, draft: Draft, id: dict[str, str]) -> Arrival | Refusal:
        where = self.prefix + spans(draft.numbers)
        if draft.faults:
            return Refusal(draft.text, where, "; ".join(draft.faults[:20]))
        item = parse(Raw(_text(draft, id), where), self._contracts)
        return (
            Refusal(draft.text, where, with_columns(item.reason, table.plan(draft.type)))
            if isinstance(item, Refusal)
            else item
        )

    def _json_events(self, rows: Rows) -> Iterator[Arrival | Refusal]:
        """An event that meets its contract is taken as it is. The rest are then tried together, as a table."""
        others, empty = Spool(self._stack), True
        for row in rows():
            empty, text = False, row.text if row.text.isascii() else same_letters(row.text)
            item = parse(Raw(text, f"{self.prefix}{row.number}"), self._contracts)
            if row.fault or isinstance(item, Refusal) or _has_number_for_text(item):
                others.add(row)
            else:
                yield item
        if empty:
            self.report.flags.add(self.report.file, "the file is empty")
        if others.count:
            yield from self._mended(formats.json_grid(self.prefix, others.rows))

    def _mended(self, grid: Grid) -> Iterator[Arrival | Refusal]:
        table: Table | None
        try:
            table = Table(grid, self._contracts, self._options, self.report)
            table.survey()
            account.caution(table, self.report)
        except ValueError:  # Keys that cannot be told apart.
            table = None
        for row in grid.rows():
            where = f"{self.prefix}{row.number}"
            if row.fault:
                yield Refusal(row.text, where, row.fault)
                continue
            item = parse(Raw(row.text, where), self._contracts)
            if table and (draft := table.draft(row)).type and _only_respelt(table, draft, row):
                if draft.faults:
                    item = Refusal(row.text, where, "; ".join(draft.faults[:20]))
                elif isinstance(item, Refusal) or _has_number_for_text(item):
                    mended = parse(Raw(_text(draft, {}), where), self._contracts)
                    item = mended._replace(text=row.text) if isinstance(mended, Refusal) else mended
            yield item

    @staticmethod
    def _has_ids(table: Table) -> bool:
        plans = table.plans.values()
        columns = [
            reader.column for plan in plans for each in plan.bindings if each.name == "id" for _, reader in each.sources
        ]
        return any(column.filled for column in columns) or any("id" in plan.constants for plan in plans)


def _has_number_for_text(item: Arrival) -> bool:
    """Such as an id that a program has saved as 1234.0 or 2.00001E+11."""
    if not (("+" in item.text and _SCIENTIFIC.search(item.text)) or _FLOAT.search(item.text)):
        return False
    written = cast(dict[str, object], decode(item.text))
    texts = ((name, text) for name, text in vars(item.event).items() if isinstance(text, str))
    return any(isinstance(written.get(name), Decimal) or ROUNDED_ID.fullmatch(text) for name, text in texts)


def _only_respelt(table: Table, draft: Draft, row: Row) -> bool:
    """As on the stream, an event's unknown field is refused, and a word such as NaN does not pass for no value."""
    used = table.plan(draft.type).used
    return not any(cell and (index not in used or is_empty(cell)) for index, cell in enumerate(row.cells))


def _text(draft: Draft, id: dict[str, str]) -> str:
    return json.dumps({**id, "type": draft.type, **draft.fields, **id}, ensure_ascii=False)
