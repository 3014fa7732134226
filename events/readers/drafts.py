"""A row's values under our field names, before its contract has checked them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from events.readers.cells import Row
from events.readers.kinds import Shape
from events.readers.plan import Plan


@dataclass(slots=True)
class Draft:
    numbers: list[int]  # Of its rows.
    type: str = ""
    fields: dict[str, Any] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    text: str = ""  # The row, for the record of a refusal.


def draft(row: Row, type: str, plan: Plan) -> Draft:
    made = Draft([row.number], type, dict(plan.constants))
    for binding in plan.bindings:
        try:
            value = binding.read(row.cells)
        except ValueError as fault:
            made.faults.append(str(fault))
            continue
        if isinstance(value, dict) and isinstance(held := made.fields.get(binding.name), dict):
            made.faults += [f"{binding.name}.{key} is given twice" for key in value.keys() & held.keys()]
            value = held | value
        if value is not None:
            made.fields[binding.name] = value
    return made


def with_columns(reason: str, plan: Plan) -> str:
    """A contract's reason names fields; the user needs columns."""

    def placed(match: re.Match[str]) -> str:
        name, _, key = match[2].partition(".")
        for binding in plan.bindings:
            if binding.name == name and binding.key in (None, key):
                cause = "empty" if match[3] == "missing" else match[3]
                if plan.kinds[name].shape is Shape.CODE and cause != "empty":
                    cause += f", or say what it means with --value '{name}:THEIRS=OURS'"
                return f"{match[1]}column {binding.label} ({match[2]}): {cause}"
        return match[0]

    return re.sub(r"(^|; )([\w.]+): ([^;]*)", placed, reason)


def spans(numbers: Sequence[int]) -> str:
    """Such as "2-4,9"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] + 1 == number:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ",".join("-".join(map(str, run)) for run in runs)


def unspanned(text: str) -> Iterable[int]:
    for span in text.split(","):
        first, _, last = span.partition("-")
        yield from range(int(first), int(last or first) + 1)
