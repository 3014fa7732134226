"""Reads users' files as events: JSON Lines, a JSON list, or a table of one event type."""

import csv
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from events.base import Raw, Refusal
from events.parsing import Contracts, unknown


class Unreadable(Exception):
    """A file cannot be read any further."""


@dataclass(frozen=True)
class Options:
    type: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # By field.
    constants: Mapping[str, str] = field(default_factory=dict)


def read(path: Path, options: Options, contracts: Contracts) -> Iterator[Raw | Refusal]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as lines:
            if options.type is None:
                yield from (Raw(line.strip(), f"{path}:{n}") for n, line in enumerate(lines, 1) if line.strip())
                return
            if options.type not in contracts:
                raise Unreadable(unknown("type", options.type, contracts))
            rows = csv.DictReader(lines)
            names = {name: name for name in contracts[options.type].model_fields} | dict(options.columns)
            for column in options.columns.values():
                if column not in (rows.fieldnames or ()):
                    raise Unreadable(f"{path}: {unknown('column', column, rows.fieldnames or ())}")
            for row in rows:
                fields = {name: row[column] for name, column in names.items() if row.get(column)}
                yield Raw(json.dumps({**fields, **options.constants, "type": options.type}), f"{path}:{rows.line_num}")
    except (OSError, UnicodeError, csv.Error) as fault:
        raise Unreadable(f"{path}: {fault}") from None
