"""What a user may say about a file. Saved as JSON, it is a mapping that can be used again."""

from enum import StrEnum
from pathlib import Path
from typing import Self
from zoneinfo import ZoneInfo

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from events.parsing import decode, describe
from events.readers.report import Unreadable


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


class Options(BaseModel):
    """Each field is named for its command-line option."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    type: str | None = None
    map: dict[str, str] = {}  # A field, and its column or columns.
    set: dict[str, str] = {}  # A field, and the value of every row.
    value: dict[str, dict[str, str]] = {}  # A field, the file's own words, and ours.
    only: list[tuple[str, str]] = []  # A column and a value.
    skip: list[tuple[str, str]] = []
    split_ids: bool = False
    sheet: str | None = None
    header_row: int | None = Field(default=None, ge=0)  # 0: there is none.
    encoding: str | None = None
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    timezone: str | None = None

    @field_validator("encoding")
    @classmethod
    def _an_encoding(cls, name: str) -> str:
        try:
            "a".encode(name).decode(name, "surrogateescape")
        except (LookupError, ValueError):
            raise ValueError("expected an encoding such as utf-8 or cp1252") from None
        return name

    @field_validator("timezone")
    @classmethod
    def _a_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, OSError, ValueError):
            raise ValueError("expected a zone such as UTC or Australia/Sydney") from None
        return name

    @classmethod
    def of(cls, fields: object) -> Self:
        """Raises ValueError."""
        try:
            return cls.model_validate(fields)
        except ValidationError as faults:
            raise ValueError(describe(faults, cls.model_fields)) from None

    @classmethod
    def load(cls, path: Path) -> Self:
        try:
            text = path.read_bytes()
            return cls.of(decode(text.decode("utf-16" if text[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")))
        except OSError as fault:
            raise Unreadable(f"the mapping {path}: {fault.strerror}") from None
        except ValueError as fault:
            raise Unreadable(f"the mapping {path}: {fault}") from None

    def save(self, path: Path) -> None:
        """Raises Unreadable rather than replace a file that is not a mapping."""
        if path.is_file() and path.stat().st_size:
            try:
                self.load(path)
            except Unreadable:
                raise Unreadable(f"{path} already exists and is not a mapping, so it was left as it is") from None
        path.write_text(self.model_dump_json(indent=2, exclude_defaults=True) + "\n", "utf-8")

    def over(self, saved: Self) -> Self:
        """These options, with `saved` wherever they are silent."""
        fields = saved.model_dump(exclude_defaults=True) | self.model_dump(exclude_defaults=True)
        fields["map"] = {name: spec for name, spec in saved.map.items() if name not in self.set} | self.map
        fields["set"] = {name: text for name, text in saved.set.items() if name not in self.map} | self.set
        fields["value"] = saved.value | {name: saved.value.get(name, {}) | ours for name, ours in self.value.items()}
        return self.of(fields)

    @property
    def reshapes(self) -> bool:
        """Whether JSON objects are rows of a table, and not yet events."""
        asked = (self.type, self.map, self.set, self.value, self.only, self.skip, self.split_ids, self.timezone)
        return any(asked)
