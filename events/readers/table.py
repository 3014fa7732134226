"""Reads a grid in two passes: the first settles each column, and the second makes a draft of each row."""

from collections.abc import Iterator, Mapping

from pydantic import BaseModel

from events.parsing import unknown
from events.readers import columns, furniture
from events.readers.cells import Row, is_empty, loosely, quoted
from events.readers.columns import Column
from events.readers.drafts import Draft, draft
from events.readers.gather import gather
from events.readers.grid import Grid
from events.readers.headings import find_column, need_column
from events.readers.kinds import DATES, Kind, Shape, kinds
from events.readers.options import Options
from events.readers.plan import Plan
from events.readers.report import Report
from events.readers.values import Reader, matches

Models = Mapping[str, type[BaseModel]]


class Table:
    """Raises ValueError if the options do not fit the columns. With `typed`, a column may give each row's model."""

    def __init__(self, grid: Grid, models: Models, options: Options, report: Report, *, typed: bool = True) -> None:
        self.grid, self.options, self._models, self._report = grid, options, models, report
        self.columns = [Column(name or f"#{index + 1}") for index, name in enumerate(grid.names)]
        self.plans: dict[str, Plan] = {}
        self.filled: set[int] = set()  # Columns without a name that hold something.
        names = [column.name for column in self.columns]
        self._only, self._skip = (
            [(need_column(names, name), loosely(text)) for name, text in pairs]
            for pairs in (options.only, options.skip)
        )
        self.types = self._type_column(names) if typed else None
        self._typed = typed
        if options.type:
            self.plan(options.type)

    def plan(self, type: str) -> Plan:
        if type not in self.plans:
            fields = {
                name: kind for name, kind in kinds(self._models[type]).items() if name != "type" or not self._typed
            }
            taken = {self.types[0]} if self.types and not self.options.type else set()
            self.plans[type] = Plan(fields, self.columns, self.options, taken)
        return self.plans[type]

    def survey(self) -> int:
        """Returns the number of rows of data."""
        count, unnamed = 0, [index for index, name in enumerate(self.grid.names) if not name]
        for row in self.grid.rows():
            if row.fault or self._furniture(row) or self._filtered(row) or furniture.totals_label(row.cells):
                continue
            count += 1
            self.filled.update(index for index in unnamed if row.cells[index])
            try:
                type = self._type(row)
            except ValueError:
                continue
            for binding in self.plan(type).bindings:
                for index, reader in binding.columns:
                    reader.column.observe(row.cells[index], reader.kind.shape, row.number)
        columns.settle(self.columns, self.options, self.grid.usual_mark, self.grid.epoch)
        return count

    def drafts(self) -> Iterator[Draft]:
        by_rows = any(plan.by_rows for plan in self.plans.values())
        return gather(self._drafts(), self.plan) if by_rows else self._drafts()

    def _drafts(self) -> Iterator[Draft]:
        for row in self.grid.rows():
            where = f"{self.grid.prefix}{row.number}"
            if what := self._furniture(row):
                self._report.skipped.add(where, what)
            elif not row.fault and self._filtered(row):
                self._report.filtered += 1
            elif self._is_totals(row, made := self.draft(row)):
                self._report.skipped.add(where, "totals")
            else:
                made.text = row.text or (self.grid.separator or ",").join(row.cells)
                yield made

    def draft(self, row: Row) -> Draft:
        if row.fault:
            return Draft([row.number], faults=[row.fault])
        try:
            plan = self.plan(type := self._type(row))
        except ValueError as fault:
            return Draft([row.number], faults=[str(fault)])
        made, where = draft(row, type, plan), f"{self.grid.prefix}{row.number}"
        for binding in plan.bindings:
            for _, reader in binding.sources:
                while reader.cautions:
                    self._report.flags.add(where, f"{binding.name}: {reader.cautions.pop()}")
        if len(self.plans) > 1 and self.grid.head:
            for index in {index for other in self.plans.values() for index in other.used} - plan.used:
                if not is_empty(cell := row.cells[index]) and loosely(cell) not in ("n", "no", "false"):
                    self._report.flags.add(where, f"{type} has no use for {quoted(cell)} in {self.columns[index].name}")
        return made

    def _type_column(self, names: list[str]) -> tuple[int, Reader] | None:
        spec = self.options.map.get("type")
        index = need_column(names, spec) if spec else find_column(names, "type") if spec is None else None
        if index is None:
            return None
        words = {loosely(theirs): ours for theirs, ours in self.options.value.get("type", {}).items()}
        return index, Reader(
            "type", Kind(Shape.CODE, {name: name for name in self._models}), self.columns[index], words
        )

    def _type(self, row: Row) -> str:
        """Beside --type, a column called "type" may be about something else."""
        asked, found = self.options.type, None
        if self.types and not (asked and row.cells[self.types[0]][:1] == "#"):
            found = self.types[1].read(row.cells[self.types[0]])
        if asked and found in self._models and found != asked:
            raise ValueError(f"the row's type is {found}, not {asked}; leave out --type, or use --only type={asked}")
        if not asked and found not in self._models:
            raise ValueError("type: missing" if found is None else unknown("type", str(found), self._models))
        return asked or str(found)

    def _filtered(self, row: Row) -> bool:
        """Each column named by --only must match one of its values."""
        if not (self._only or self._skip):
            return False
        kept = {index for index, pattern in self._only if matches(loosely(row.cells[index]), pattern)}
        skipped = any(matches(loosely(row.cells[index]), pattern) for index, pattern in self._skip)
        return skipped or kept != {index for index, _ in self._only}

    def _furniture(self, row: Row) -> str | None:
        if not self.grid.head:
            return None
        if any(head and row.cells[: len(head)] == head for head in self.grid.head):
            return "the header again"
        if not row.fault and all(map(is_empty, row.cells)):
            return "no values"
        return "a note" if furniture.is_note(row.cells, len(self.columns)) else None

    def _is_totals(self, row: Row, made: Draft) -> bool:
        """A party may be called Total, so a row that makes a whole event with a date of its own is kept."""
        plan = self.plans.get(made.type)
        if plan and plan.by_rows and plan.by_rows.keys and furniture.is_total(row.cells[plan.by_rows.keys[0]]):
            return True
        if not self.grid.head or not (label := furniture.totals_label(row.cells)):
            return False
        if not plan:
            return True
        whole = not made.faults and all(
            name in made.fields for name, kind in plan.kinds.items() if kind.required and name != "id"
        )
        dated = any(plan.kinds[each.name].shape in DATES and each.name in made.fields for each in plan.bindings)
        return not whole or (furniture.is_total(label) and not dated)
