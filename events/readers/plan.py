"""Which columns and constants give each field of one model."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction

from events.readers import furniture
from events.readers.bindings import JOINABLE, Binding
from events.readers.cells import loosely, quoted
from events.readers.columns import Column
from events.readers.headings import find_column, need_column
from events.readers.kinds import NUMBERS, Kind, Shape
from events.readers.options import Options
from events.readers.values import Reader, literal

_TARGET = re.compile(r"(?P<name>[^.\[]*)(?:\.(?P<key>.+)|\[(?P<keys>.+)\])?", re.DOTALL)
_FACTOR = re.compile(r"(.+?) ?([*/]) ?(\d{1,15}(?:\.\d{1,15})?)", re.ASCII)


def field_of(target: str) -> str:
    """`volumes` of `volumes.18` and of `volumes[Class]`."""
    return re.split(r"[.\[]", target)[0]


class Plan:
    """Raises ValueError for a mapping that does not fit the columns. Options for other models are passed over."""

    def __init__(self, kinds: Mapping[str, Kind], columns: Sequence[Column], options: Options, taken: set[int]) -> None:
        self.kinds, self._columns, self._options = kinds, columns, options
        self._names = [column.name for column in columns]
        self.bindings: list[Binding] = []
        self.constants: dict[str, object] = {}
        self.used = set(taken)
        for target, text in options.set.items():
            if field_of(target) in kinds:
                self._set(target, text)
        mapped = {target: spec for target, spec in options.map.items() if field_of(target) in kinds}
        for target, spec in mapped.items():
            if spec.strip() and not target.endswith(".*"):
                self._map(target, spec)
        given, spoken_for = {field_of(target) for target in (*mapped, *options.set)}, set(self.used)
        for name, kind in kinds.items():
            if name not in given:
                self._match(name, kind, spoken_for)
        for target, spec in mapped.items():
            if target.endswith(".*"):
                self._map_pattern(field_of(target), spec)
        self.by_rows = next((binding for binding in self.bindings if binding.keys), None)

    @property
    def missing(self) -> list[str]:
        found = {binding.name for binding in self.bindings} | self.constants.keys()
        return [name for name, kind in self.kinds.items() if kind.required and name not in found]

    def _set(self, target: str, text: str) -> None:
        name, _, key = target.partition(".")
        if name not in self.kinds or name in self._options.map:
            raise ValueError(f"--set {target}: give a field either one value or a column")
        if (value := literal(name, self._parts(name)[1] if key else self.kinds[name], text)) is not None:
            held = self.constants.get(name)
            self.constants[name] = (held if isinstance(held, dict) else {}) | {key: value} if key else value

    def _map(self, target: str, spec: str) -> None:
        if not (match := _TARGET.fullmatch(target)):
            raise ValueError(f"--map {target}: expected FIELD, FIELD.NAME or FIELD[COLUMN]")
        name, factor = match["name"], None
        kind = self._parts(name)[1] if match["key"] or match["keys"] else self.kinds[name]
        if kind.shape in NUMBERS and not self._is_column(spec) and (scaled := _FACTOR.fullmatch(spec)):
            if not (factor := Fraction(scaled[3])):
                raise ValueError(f"--map {target}: the factor cannot be 0")
            spec, factor = scaled[1], factor if scaled[2] == "*" else 1 / factor
        parts = [spec] if self._is_column(spec) else spec.split("+")
        if len(parts) > 1 and (kind.shape not in JOINABLE or (kind.shape is Shape.MOMENT and len(parts) > 2)):
            raise ValueError(f"--map {target}: a {kind.shape} cannot be made of {len(parts)} columns")
        sources = [self._source(name, kind, need_column(self._names, part), factor) for part in parts]
        keys = (
            self._source(name, self._parts(name)[0], need_column(self._names, match["keys"])) if match["keys"] else None
        )
        self.bindings.append(Binding(name, sources, match["key"] and self._key(name, match["key"]), keys))

    def _map_pattern(self, name: str, spec: str) -> None:
        if spec.count("*") != 1:
            raise ValueError(f"--map {name}.*: the column needs one * for the name, as in '{name}.*=Class *'")
        pattern = " ?(.+?) ?".join(re.escape(loosely(part)) for part in spec.split("*"))
        if not self._bind_named(name, f"{pattern}(?: \\(.*\\))?"):
            raise ValueError(f"--map {name}.*: no unused column matches {quoted(spec)}")

    def _match(self, name: str, kind: Kind, spoken_for: set[int]) -> None:
        """A column that has the field's own name."""
        if (index := find_column(self._names, name)) is not None and index not in spoken_for:
            self.bindings.append(Binding(name, [self._source(name, kind, index)]))
        if kind.shape is Shape.TABLE:
            self._bind_named(name, f"{name.replace('_', '[ _]')}[ ._:\\[]+(.+?)\\]?(?: \\(.*\\))?")

    def _bind_named(self, name: str, pattern: str) -> bool:
        count = len(self.bindings)
        for index, heading in enumerate(self._names):
            match = index not in self.used and re.fullmatch(pattern, heading[:300], re.IGNORECASE)
            if match and not furniture.is_total(match[1]):
                source = self._source(name, self._parts(name)[1], index)
                self.bindings.append(Binding(name, [source], self._key(name, match[1])))
        return len(self.bindings) > count

    def _key(self, name: str, text: str) -> str:
        key = str(literal(name, self._parts(name)[0], text))
        if any(binding.name == name and binding.key == key for binding in self.bindings):
            raise ValueError(f"two columns give {name}.{key}")
        return key

    def _parts(self, name: str) -> tuple[Kind, ...]:
        if self.kinds[name].shape is not Shape.TABLE:
            raise ValueError(f"{name} is one value, and holds no named ones")
        return self.kinds[name].parts

    def _is_column(self, spec: str) -> bool:
        """A name may itself hold + or *."""
        return ("+" not in spec and not _FACTOR.fullmatch(spec)) or loosely(spec) in map(loosely, self._names)

    def _source(self, name: str, kind: Kind, index: int, factor: Fraction | None = None) -> tuple[int, Reader]:
        words = {loosely(theirs): ours for theirs, ours in self._options.value.get(name, {}).items()}
        reader = Reader(name, kind, self._columns[index], words, factor)
        self.used.add(index)
        return index, reader
