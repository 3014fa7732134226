"""Folded state and notes are kept as JSON, and read back as the types that wrote them."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Generic, TypeVar

from msgspec import json

T = TypeVar("T")


class Codec(Generic[T]):
    """For a NamedTuple, a dataclass, a msgspec Struct or a container of them. Equal values must give equal text."""

    def __init__(self, kind: type[T]) -> None:
        self._kind = kind

    @cached_property
    def load(self) -> Callable[[str], T]:
        return json.Decoder(self._kind, dec_hook=_from_text).decode

    def dump(self, value: T) -> str:
        return _encode(value).decode()


def _to_text(value: object) -> str:
    if not isinstance(value, Fraction):
        raise TypeError(f"a {type(value).__name__} cannot be kept as JSON")
    return str(value)


def _from_text(kind: type, text: str) -> Fraction:
    if kind is not Fraction:
        raise TypeError(f"a {kind.__name__} cannot be read from JSON")
    return Fraction(text)


_encode = json.Encoder(enc_hook=_to_text).encode
