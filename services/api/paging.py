"""Cursor pages. A cursor holds the sort key of the last item, so rows that come or go do not shift a page."""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from typing import Annotated, Any, TypeVar

from fastapi import Depends, HTTPException, Query, Response

from services.api.limits import LARGEST_PAGE, USUAL_PAGE
from services.formats import to_json
from services.views import Record

T = TypeVar("T")
Key = tuple[str, ...]


def answer(body: object) -> Response:
    """Amounts go out as strings. The route's `response_model` only describes them."""
    return Response(to_json(body), media_type="application/json")


def serial(text: str) -> int:
    if not 0 <= (number := int(text)) < 2**63:
        raise ValueError(text)
    return number


@dataclass(frozen=True)
class Pager:
    limit: int
    cursor: str | None

    def after(self, *kinds: Callable[[str], Any]) -> Any:
        """The key in the cursor, with each part read by its kind. None on the first page."""
        if self.cursor is None:
            return None
        try:
            parts = json.loads(urlsafe_b64decode(self.cursor + "=="))
            if isinstance(parts, list) and b"\0" not in "".join(parts).encode():
                return tuple(kind(part) for kind, part in zip(kinds, parts, strict=True))
        except (ValueError, TypeError, RecursionError):
            pass
        raise HTTPException(422, "cursor: not the `next` of a page of this list")

    def page(self, rest: Iterable[T], key: Callable[[T], Key], record: Callable[[T], Record]) -> Response:
        """`rest` is in the order of its keys, and starts after the cursor."""
        items = list(islice(rest, self.limit + 1))
        last = key(items[self.limit - 1]) if len(items) > self.limit else None
        cursor = last and urlsafe_b64encode(json.dumps(last).encode()).decode().rstrip("=")
        return answer({"items": list(map(record, items[: self.limit])), "next": cursor})

    def page_of_all(self, items: Iterable[T], key: Callable[[T], str], record: Callable[[T], Record]) -> Response:
        """For a list that is worked out whole. Items with one key are told apart by their order."""
        seen: Counter[str] = Counter()
        keyed = []
        for item in items:
            seen[name := key(item)] += 1
            keyed.append(((name, seen[name]), item))
        after = self.after(str, serial) or ("", 0)
        rest = sorted((each for each in keyed if each[0] > after), key=itemgetter(0))
        return self.page(rest, lambda each: tuple(map(str, each[0])), lambda each: record(each[1]))


async def _pager(
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE, description="The most items in the page.")] = USUAL_PAGE,
    cursor: Annotated[str | None, Query(max_length=16_000, description="The `next` of the page before.")] = None,
) -> Pager:
    return Pager(limit, cursor or None)


Paging = Annotated[Pager, Depends(_pager)]
