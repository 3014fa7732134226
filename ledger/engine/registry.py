"""The installed schemes, and which of their files an event belongs in."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from importlib.metadata import version

from events import common, receivables
from events.base import Event, Void
from events.parsing import Contracts, by_type, unknown
from ledger.core import cash
from ledger.core.errors import NotFound
from ledger.core.scheme import Scheme
from ledger.core.subjects import Key


class Registry:
    def __init__(self, schemes: Iterable[Scheme]) -> None:
        self._schemes = {scheme.name: scheme for scheme in schemes}

    def __iter__(self) -> Iterator[Scheme]:
        return iter(self._schemes.values())

    def __getitem__(self, name: str) -> Scheme:
        if name not in self._schemes:
            raise NotFound(unknown("scheme", name, self._schemes))
        return self._schemes[name]

    def chosen(self, name: str | None) -> list[Scheme]:
        """The named scheme, or all of them."""
        return list(self) if name is None else [self[name]]

    @cached_property
    def contracts(self) -> Contracts:
        own = (contract for scheme in self for contract in scheme.contracts)
        return by_type([*common.CONTRACTS, *receivables.CONTRACTS, *own])

    @cached_property
    def owners(self) -> dict[str, Scheme]:
        """The scheme of each event type that has one."""
        return {name: scheme for scheme in self for name in by_type(scheme.contracts)}

    @cached_property
    def market_types(self) -> frozenset[str]:
        """The events that report the market. The rest are the operator's own acts, such as setting a parameter."""
        return frozenset(name for name in self.owners if not issubclass(self.contracts[name], common.ForScheme))

    def owner(self, event: Event) -> Scheme | None:
        if scheme := self.owners.get(event.type):
            return scheme
        return self._schemes.get(event.scheme) if isinstance(event, common.ForScheme) else None

    def routes(self, event: Event) -> Sequence[tuple[Scheme, Iterable[Key]]]:
        """Each scheme that takes the event, with the files that it goes in."""
        if type(event) is Void:
            return ()
        if scheme := self.owners.get(event.type):
            keys = [*scheme.route(event)]
            return ((scheme, keys if len(keys) == 1 else dict.fromkeys(keys)),)
        if isinstance(event, common.Party):
            return [(scheme, [party_key(event.party)]) for scheme in self]
        return [(scheme, [cash.route(event)])] if (scheme := self.owner(event)) else ()


def party_key(party: str) -> Key:
    return ("~party", party)


@cache
def edition(scheme: Scheme) -> str:
    """Changes whenever an upgrade could change what the scheme says of the same events."""
    return f"{scheme.version}/{scheme.parameters.fingerprint}/holidays {version('holidays')}"
