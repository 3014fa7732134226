"""One request for a page, by someone who has signed in."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from fastapi import Depends, Request, Response

from ledger.book import Ledger
from ledger.core.errors import Refused
from ledger.documents import addressee
from ledger.engine.registry import party_key
from services.access.callers import Caller, Role
from services.access.reading import Reader
from services.access.tokens import identify
from services.api.context import Running, Service
from services.web.recent import Recent
from services.web.route import SignedOut
from services.web.templating import address, render

T = TypeVar("T")

COOKIE = "chargebook"

_recent: WeakKeyDictionary[Ledger, Recent] = WeakKeyDictionary()


class Visitor(NamedTuple):
    request: Request
    service: Service
    caller: Caller

    @contextmanager
    def visit(self) -> Iterator["Visit"]:
        with self.service.ledger.read() as view:
            yield Visit(self, Reader(view, self.caller))


def _visitor(request: Request, service: Running) -> Visitor:
    token = request.cookies.get(COOKIE)
    if not token or (caller := identify(service.ledger, token)) is None:
        raise SignedOut
    request.state.caller = caller
    caller.require(Role.OPERATOR, Role.PARTY)
    return Visitor(request, service, caller)


SignedIn = Annotated[Visitor, Depends(_visitor)]


class Visit:
    """The ledger at one moment, as the visitor may see it."""

    def __init__(self, visitor: Visitor, reader: Reader) -> None:
        self.reader, self.view, self.caller = reader, reader.view, reader.caller
        self._request = visitor.request
        self._recent = _recent.setdefault(visitor.service.ledger, Recent())

    def recall(self, question: Hashable, work: Callable[[], T]) -> T:
        """An answer is shared only among those who may see the same things."""
        return self._recent.answer((self.caller.narrow(None), question), self.view.head.seq, work)

    def one_party(self, asked: str) -> str:
        """A party need not name itself."""
        if (party := self.caller.narrow(asked.strip() or None)) is None:
            raise Refused("name a party by its id")
        return party

    def names(self, parties: Iterable[str]) -> dict[str, str]:
        """Of those that have one. Every scheme holds every party's details, so any will do."""
        books, parties = self.view.books(next(iter(self.view.schemes))), set(filter(self.caller.sees, parties))
        books.cabinet.open(list(map(party_key, parties)))
        return {party: name for party in parties if (name := addressee(books, party).name) != party}

    def page(self, template: str, /, *, live: bool = True, **context: object) -> Response:
        def here(**changes: object) -> str:
            return address(path, **{**self._request.query_params, **changes})

        path = self._request.url.path
        menu = [(name, where, where == path) for name, where in self._menu()]
        who = {"operator": self.caller.role is Role.OPERATOR, "caller_sees": self.caller.sees}
        who["signed_in_as"] = self.caller.name
        return render(template, menu=menu, live=live, here=here, schemes=self.view.schemes, **who, **context)

    def _menu(self) -> list[tuple[str, str]]:
        lists = [("Charges", "/charges"), ("Deadlines", "/deadlines"), ("Documents", "/documents")]
        schemes = [(scheme.name.upper(), f"/schemes/{scheme.name}") for scheme in self.view.schemes]
        if self.caller.role is Role.OPERATOR:
            return [("Market", "/"), *schemes, *lists, ("Operations", "/operations")]
        return [("Overview", "/party"), *schemes, *lists]
