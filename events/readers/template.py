"""An example of any event type, and a description of its fields, made from its contract."""

from collections.abc import Mapping
from typing import NamedTuple

from events.base import Event
from events.readers.kinds import Kind, Shape, kinds

EXAMPLE_ID = "example"

_CORRECTIONS = ("revision", "void")
_BY_SHAPE: dict[Shape, object] = {
    Shape.SCHEME: "cma",
    Shape.FLAG: False,
    Shape.COUNT: 100,
    Shape.NUMBER: 1,
    Shape.DAY: "2024-05-13",
    Shape.MOMENT: "2024-05-14T09:30:00",
    Shape.MONTH: "2024-05",
    Shape.QUARTER: "2024-25-Q1",
    Shape.YEAR: "2024-25",
}
_BY_NAME = {"spid": "200000000101", "lp": "LP1", "party": "LP1", "treatment": "SWWater"}
_BY_TYPE: dict[str, dict[str, object]] = {"parameter": {"name": "default_interest_rate", "value": "8"}}


class Described(NamedTuple):
    field: str
    needed: bool
    holds: str
    example: str


def example(type: str, contract: type[Event]) -> dict[str, object]:
    given = {"id": EXAMPLE_ID, "type": type, **_BY_TYPE.get(type, {}), **contract.example}
    return {
        name: given[name] if name in given else _usual(name, kind)
        for name, kind in kinds(contract).items()
        if kind.required or name in given
    }


def example_rows(type: str, contract: type[Event]) -> list[list[str]]:
    """A header and one row. Each named value of the example has a column."""
    values = example(type, contract)
    cells: dict[str, str] = {}
    for name in kinds(contract):
        if isinstance(value := values.get(name, ""), Mapping):
            cells |= {f"{name}.{key}": _cell(each) for key, each in value.items()}
        elif name not in _CORRECTIONS:
            cells[name] = _cell(value)
    return [list(cells), list(cells.values())]


def described(type: str, contract: type[Event]) -> list[Described]:
    values = example(type, contract)
    return [
        Described(name, kind.required and name != "id", _holds(kind), _cell(values.get(name, "")))
        for name, kind in kinds(contract).items()
    ]


def _usual(name: str, kind: Kind) -> object:
    if kind.codes:
        return next(iter(kind.codes.values()))
    return _BY_SHAPE.get(kind.shape, _BY_NAME.get(name, f"{name.upper()}1"))


def _holds(kind: Kind) -> str:
    if codes := ", ".join(dict.fromkeys(map(str, kind.codes.values()))):
        return codes if kind.shape is Shape.CODE else f"{kind.shape}, such as {codes}"
    return f"{kind.shape} ({kind.unit.value})" if kind.unit else str(kind.shape)


def _cell(value: object) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case Mapping():
            return "; ".join(f"{key}={each}" for key, each in value.items())
        case list() | tuple():
            return "; ".join(map(str, value))
    return str(value)
