"""Long lists, a page at a time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Annotated, Generic, NamedTuple, TypeVar

from fastapi import Query

T = TypeVar("T")

PAGE_SIZE = 50

Start = Annotated[int, Query(ge=0, lt=2**53)]  # A row's position or its serial number; 0 for the first page.


class Page(NamedTuple, Generic[T]):
    items: Sequence[T]
    next: int | str | None  # Where the next page starts, if there is one.
    total: int | None = None


def part_of(rows: Sequence[T], start: int = 0, size: int = PAGE_SIZE) -> Page[T]:
    """Of a list that had to be worked out whole."""
    return Page(rows[start : start + size], start + size if start + size < len(rows) else None, len(rows))


def first_of(rows: Iterable[T], cursor: Callable[[T], int | str], size: int = PAGE_SIZE) -> Page[T]:
    """Of rows that the database gives in order. It takes one more, to know whether there is a next page."""
    found = list(islice(rows, size + 1))
    return Page(found[:size], cursor(found[size - 1]) if len(found) > size else None)
