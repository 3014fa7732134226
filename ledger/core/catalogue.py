"""A scheme's packaged parameters, read from its parameters.toml.

Each array of tables is one parameter's rows, each with its first day and its clause:

    [[level_2]]
    from = 2011-04-01
    clause = "CSD0002 2.5"
    value = 25.00

A row with other keys than `value` holds several parameters, such as `measures.R7A.within.private`.
A row with a `type` and no value has no default. A `*` in a name stands for any one word, so that an
operator can add members to a family. `choices` lists the texts allowed;
`signed` allows a negative number; `most` is the greatest; `billing` marks
a parameter that no charge depends on. A top-level `[choices]` table gives the choices of every
parameter whose name ends in one of its keys, and `[forms]` gives a `pattern`, with the `words` for
it, to the texts of every parameter whose name starts with one.
"""

import hashlib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from events.fields import Day, Number
from events.parsing import unknown

Value = bool | int | Decimal | str | date | tuple[str, ...]

_COMMON = Path(__file__).with_name("parameters.toml")
_META = {"from", "clause", "about", "type", "choices", "signed", "most", "billing"}
_MOST_WHOLE = 100_000
_TYPES: dict[str, Any] = {"flag": bool, "whole number": int, "number": Number, "text": str, "date": Day}
_TYPE_NAMES = {bool: "flag", int: "whole number", Decimal: "number", str: "text", date: "date", tuple: "list"}


class Setting(NamedTuple):
    """A value, the day from which it stands, and on whose authority."""

    start: date
    value: Value
    clause: str
    event: str | None = None  # The id of the override, if it is one.


class Definition(NamedTuple):
    type: str
    clause: str
    about: str
    choices: tuple[str, ...]
    signed: bool
    most: int | Decimal | None
    billing: bool
    settings: list[Setting]
    form: Mapping[str, str] | None = None

    def read(self, text: str | tuple[str, ...]) -> Value:
        """An override's value. Raises ValueError."""
        if self.type == "list":
            items = tuple(filter(None, re.split(r"\s*,\s*", text))) if isinstance(text, str) else text
            return tuple(map(self._chosen, items))
        try:
            value: Value = TypeAdapter(_TYPES[self.type]).validate_python(text)
        except ValidationError:
            raise ValueError(f"expected a {self.type}, not {text!r}") from None
        if isinstance(value, int | Decimal):
            most = self.most or (_MOST_WHOLE if isinstance(value, int) else None)
            if value < 0 and not self.signed:
                raise ValueError(f"expected 0 or more, not {text}")
            if most and value > most:
                raise ValueError(f"expected {most} or less, not {text}")
        return self._chosen(value) if isinstance(value, str) else value

    def _chosen(self, text: str) -> str:
        if self.choices and text not in self.choices:
            raise ValueError(unknown("value", text, self.choices))
        if self.form and not re.fullmatch(self.form["pattern"], text):
            raise ValueError(f"expected {self.form['words']}, not {text!r}")
        return text


class Catalogue:
    """The file is read on first use, so that importing a scheme costs little."""

    def __init__(self, path: Path) -> None:
        self._paths = (_COMMON, path)

    @cached_property
    def definitions(self) -> Mapping[str, Definition]:
        found: dict[str, Definition] = {}
        for path in self._paths:
            found |= _definitions(tomllib.loads(path.read_text("utf-8"), parse_float=Decimal))
        return found

    @cached_property
    def fingerprint(self) -> str:
        values = [(name, [each[:2] for each in known.settings]) for name, known in self.definitions.items()]
        return hashlib.sha256(repr(sorted(values)).encode()).hexdigest()[:8]

    def find(self, name: str) -> Definition:
        """Raises ValueError, with the nearest names."""
        if name in self.definitions and "*" not in name:
            return self.definitions[name]
        for family, definition in self.definitions.items():
            if "*" in family and re.fullmatch(re.escape(family).replace(r"\*", "[^.*]+"), name):
                return definition
        raise ValueError(unknown("parameter", name, self.definitions))


def _definitions(tables: dict[str, Any]) -> dict[str, Definition]:
    found: dict[str, Definition] = {}
    choices, forms = tables.pop("choices", {}), tables.pop("forms", {})
    for table, rows in _leaves(tables):
        for row in rows:
            fields = {key: value for key, value in row.items() if key not in _META}
            for field, value in list(_leaves(fields)) or [("value", None)]:
                name = table if field == "value" else f"{table}.{field}"
                value = tuple(map(str, value)) if isinstance(value, list) else value
                definition = found.setdefault(name, _definition(row, value, choices.get(name.rpartition(".")[2], ())))
                if value is not None:
                    definition.settings.append(Setting(row["from"], value, row["clause"]))
                    definition.settings.sort(key=lambda setting: setting.start)
    return {name: known._replace(form=forms.get(name.partition(".")[0])) for name, known in found.items()}


def _definition(row: Mapping[str, Any], value: Value | None, choices: Sequence[str]) -> Definition:
    return Definition(
        type=row.get("type") or _TYPE_NAMES[type(value)],
        clause=row["clause"],
        about=row.get("about", ""),
        choices=tuple(row.get("choices", choices)),
        signed=row.get("signed", False),
        most=row.get("most"),
        billing=row.get("billing", False),
        settings=[],
    )


def _leaves(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
