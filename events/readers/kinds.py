"""What a model's field holds, learnt from its annotation alone. A new scheme's contracts need nothing here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, StrEnum
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from events import fields
from events.common import ForScheme
from events.fields import Spelt, Unit
from events.readers.cells import fold


class Shape(StrEnum):
    TEXT = "text"
    CODE = "code"
    FLAG = "yes or no"
    COUNT = "whole number"
    NUMBER = "number"
    DAY = "date"
    MOMENT = "date and time"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"
    LIST = "list"
    TABLE = "named values"
    SCHEME = "scheme"
    ANY = "value"  # Left for the contract to read.


NUMBERS = (Shape.COUNT, Shape.NUMBER)
DATES = (Shape.DAY, Shape.MOMENT, Shape.MONTH)

_PLAIN = {
    str: Shape.TEXT,
    bool: Shape.FLAG,
    int: Shape.COUNT,
    Decimal: Shape.NUMBER,
    float: Shape.NUMBER,
    date: Shape.DAY,
    datetime: Shape.MOMENT,
}
_LABELS = (
    (fields.Month, Shape.MONTH),
    (fields.Quarter, Shape.QUARTER),
    (fields.Year, Shape.YEAR),
    (fields.SplitYear, Shape.YEAR),
)


@dataclass(frozen=True, eq=False)
class Kind:
    shape: Shape
    codes: Mapping[str, Any] = field(default_factory=dict)  # Each spelling, and its code.
    unit: Unit | None = None
    parts: tuple["Kind", ...] = ()  # A list's item, or a table's key and value.
    required: bool = False
    default: object = None

    @cached_property
    def folded(self) -> Mapping[str, Any]:
        """Without spellings that only case or punctuation tells apart."""
        found = {fold(spelling): code for spelling, code in self.codes.items()}
        clashes = {fold(spelling) for spelling, code in self.codes.items() if found[fold(spelling)] != code}
        return {spelling: code for spelling, code in found.items() if spelling and spelling not in clashes}


@cache
def kinds(model: type[BaseModel]) -> dict[str, Kind]:
    found = {
        info.alias or name: replace(
            _kind(info.annotation, tuple(info.metadata)), required=info.is_required(), default=info.default
        )
        for name, info in model.model_fields.items()
    }
    return found | {"scheme": Kind(Shape.SCHEME, required=True)} if issubclass(model, ForScheme) else found


def _kind(hint: Any, marks: tuple[object, ...] = ()) -> Kind:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return _kind(arguments[0], (*arguments[1:], *marks))
    if origin in (Union, UnionType):
        return _either([_kind(each, marks) for each in arguments if each is not NoneType])
    unit = next((mark for mark in reversed(marks) if isinstance(mark, Unit)), None)
    spelt = {spelling: code for mark in marks if isinstance(mark, Spelt) for spelling, code in mark.codes.items()}
    if origin is Literal or (isinstance(hint, type) and issubclass(hint, Enum)):
        return Kind(Shape.CODE, {str(code): code for code in arguments or [each.value for each in hint]} | spelt)
    if origin in (dict, Mapping):
        return Kind(Shape.TABLE, parts=(_kind(arguments[0]), _kind(arguments[1], (unit,))))
    if origin in (list, tuple, set, frozenset):
        return Kind(Shape.LIST, parts=(_kind(arguments[0]),))
    shape = next((shape for label, shape in _LABELS if get_args(label)[1] in marks), _PLAIN.get(hint, Shape.ANY))
    return Kind(shape, spelt, unit)


def _either(choices: list[Kind]) -> Kind:
    if len(choices) == 1:
        return choices[0]
    codes = {spelling: code for choice in choices for spelling, code in choice.codes.items()}
    return Kind(Shape.CODE if all(choice.shape is Shape.CODE for choice in choices) else Shape.ANY, codes)
