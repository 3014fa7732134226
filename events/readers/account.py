"""Checks a mapping before any row is taken, and gives an account of how each column will be read."""

from difflib import get_close_matches
from fractions import Fraction

from events.parsing import unknown
from events.readers import columns, numbers
from events.readers.bindings import Binding
from events.readers.cells import fold, quoted
from events.readers.kinds import DATES, NUMBERS, Shape, kinds
from events.readers.options import Options
from events.readers.plan import Plan, field_of
from events.readers.report import Report
from events.readers.table import Models, Table
from events.readers.values import Reader, literal


def spelt_out(options: Options, models: Models) -> Options:
    """With the type and the fields in our own spelling. Raises ValueError for one that we do not have."""
    constants = dict(options.set)
    asked = options.type or (constants.pop("type", None) if len(models) > 1 else None)
    type = None if asked is None else our_spelling("type", asked, list(models))
    fields = list(dict.fromkeys(name for each in ([type] if type else models) for name in kinds(models[each])))

    def ours(target: str) -> str:
        return our_spelling("field", field_of(target), fields) + target.removeprefix(field_of(target))

    return options.model_copy(
        update={
            "type": type,
            "map": {ours(target): spec for target, spec in options.map.items()},
            "set": {ours(target): text for target, text in constants.items()},
            "value": {ours(target): words for target, words in options.value.items()},
        }
    )


def check(table: Table, *, needs_id: bool) -> None:
    """Raises ValueError for what would refuse every row."""
    found = ", ".join(quoted(name) for name in table.grid.names[:30] if name)
    if not (table.options.type or table.types):
        raise ValueError(f"no column gives the event type, so name it with --type; the columns are {found}")
    if plan := table.plans.get(table.options.type or ""):
        missing = [name for name in plan.missing if name != "id" or needs_id]
        if missing and not any(binding.name == "void" for binding in plan.bindings):
            name = missing[0]
            ways = f"--map {name}=COLUMN or --set {name}=VALUE"
            if plan.kinds[name].shape is Shape.TABLE:
                ways = f"--map '{name}.*=PREFIX *' for columns or --map '{name}[NAME COLUMN]=VALUE COLUMN' for rows"
            raise ValueError(f"no column gives {', '.join(missing)}; use {ways}; the columns are {found}")
    if table.grid.doubt and table.options.header_row is None:
        raise ValueError(f"{table.grid.doubt}; give the header's row with --header-row, or 0 if there is none")


def give(table: Table, report: Report) -> None:
    """Raises ValueError for a unit or a word that cannot be used."""
    grid, plans = table.grid, table.plans.values()
    for number, what in grid.skipped:
        report.skipped.add(f"{grid.prefix}{number}", what)
    report.fields["type"] = table.options.type or "each row's own"
    for plan in plans:
        report.fields |= {name: f"always {value}" for name, value in plan.constants.items()}
        for binding in plan.bindings:
            report.fields[binding.name + (f".{binding.key}" if binding.key else "")] = _described(binding)
    used = {index for plan in plans for index in plan.used}
    if table.types and fold(table.types[1].column.name) == "type" and table.options.type and _holds_types(table):
        used.add(table.types[0])
    unused = [
        each.name for n, each in enumerate(table.columns) if n not in used and (grid.names[n] or n in table.filled)
    ]
    report.unused = unused if plans else []
    caution(table, report)


def caution(table: Table, report: Report) -> None:
    grid, plans = table.grid, table.plans.values()
    cautions = [f"column {quoted(column.name)}: {text}" for column, text in columns.cautions(table.columns)]
    cautions += [text for plan in plans for text in _cautions(plan, report.unused, table.options)]
    if grid.short_rows:
        cautions.append("some rows have fewer cells than the header; their last columns are taken to be empty")
    for text in dict.fromkeys(cautions):
        report.flags.add(report.file, text)


def our_spelling(what: str, name: str, known: list[str]) -> str:
    if found := [each for each in known if each == name] or [each for each in known if fold(each) == fold(name)]:
        return found[0]
    raise ValueError(unknown(what, name, known))


def _holds_types(table: Table) -> bool:
    first = next((row for row in table.grid.rows() if not row.fault), None)
    return bool(first and table.types and fold(first.cells[table.types[0]]) == fold(table.options.type or ""))


def _described(binding: Binding) -> str:
    reader = binding.sources[0][1]
    column, shape = reader.column, reader.kind.shape
    for ours in reader.words.values():
        literal(reader.name, reader.kind, ours)
    notes = [f"{binding.label} as {shape}"]
    if shape in DATES and (column.order.shown or column.order.open_at):
        notes.append(column.order.answer or "in mixed orders")
    if shape in NUMBERS and (column.mark.shown or column.mark.open_at):
        notes.append(f"decimal {column.mark.answer or 'mark not settled'}")
    notes += [f"times {numbers.plain(scale)}" for _, each in binding.sources if (scale := _scale(each))]
    notes += {f"in {each.column.zone}" for _, each in binding.sources if shape is Shape.MOMENT and each.column.zone}
    if binding.keys:
        notes.append(f"named by {quoted(binding.keys[1].column.name)}")
    if not any(each.column.filled for _, each in binding.sources):
        notes.append("always empty")
    return ", ".join(notes)


def _scale(reader: Reader) -> Fraction | None:
    return reader.scale if reader.kind.shape in NUMBERS and reader.scale != 1 else None


def _cautions(plan: Plan, unused: list[str], options: Options) -> list[str]:
    cautions = []
    for binding in plan.bindings:
        for _, reader in binding.sources:
            name, heading = binding.name, reader.column.name
            if (scale := _scale(reader)) and reader.factor is None and not reader.column.spans_only:
                advice = f"if that is wrong, use --map '{name}={heading}*1'"
                cautions.append(
                    f"column {quoted(heading)}: bare numbers are multiplied by {numbers.plain(scale)}; {advice}"
                )
        first = binding.sources[0][1]
        if (
            first.kind.shape is Shape.MOMENT
            and len(binding.sources) == 1
            and first.column.filled
            and not first.column.timed
        ):
            advice = f"if another column has it, use --map '{binding.name}={first.column.name}+TIME'"
            cautions.append(f"column {quoted(first.column.name)} has no time of day, so midnight is taken; {advice}")
    given = {binding.name for binding in plan.bindings} | {field_of(name) for name in (*options.set, *options.map)}
    absent = {fold(name): name for name in plan.kinds if name not in given}
    for heading in unused[:200]:
        if near := get_close_matches(fold(heading[:100]), absent, n=1, cutoff=0.8):
            cautions.append(f"column {quoted(heading)} was not used; if it is {absent[near[0]]}, map it with --map")
    return cautions
