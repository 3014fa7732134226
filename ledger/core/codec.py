"""Folded state and notes are kept as JSON, and read back as the types that wrote them."""

from functools import cached_property
from typing import Generic, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


class Codec(Generic[T]):
    """For a NamedTuple, a dataclass or a container of them. Equal values must give equal text."""

    def __init__(self, kind: type[T]) -> None:
        self._kind = kind

    @cached_property
    def _adapter(self) -> TypeAdapter[T]:
        return TypeAdapter(self._kind)

    def dump(self, value: T) -> str:
        return self._adapter.serializer.to_json(value).decode()

    def load(self, text: str) -> T:
        value: T = self._adapter.validator.validate_json(text)
        return value
