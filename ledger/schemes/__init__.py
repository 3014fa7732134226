"""The rulebooks: each package here gives its rules as `SCHEME`, and other packages add theirs by an entry point."""

import pkgutil
import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.metadata import EntryPoint, entry_points

from events import common, receivables
from events.parsing import by_type
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme

ENTRY_POINTS = "chargebook.schemes"

_NAME = re.compile(r"[a-z][a-z0-9_]{0,19}")  # It becomes part of keys, addresses and document numbers.


def installed() -> list[Scheme]:
    """A faulty plugin stops everything: carrying on without it would refuse its events as unknown."""
    schemes = [import_module(f"{__name__}.{package.name}").SCHEME for package in pkgutil.iter_modules(__path__)]
    providers = dict.fromkeys((scheme.name for scheme in schemes), "Chargebook")
    faults = []
    for entry in sorted(entry_points(group=ENTRY_POINTS), key=lambda entry: (entry.name, entry.value)):
        provider = f"the package {entry.dist.name}" if entry.dist else entry.value
        try:
            scheme = entry.load()
            reasons = list(_faults(entry, scheme)) or list(_clashes(scheme, schemes, providers))
        except Exception as fault:  # Another package's code can raise anything.
            reasons = [f"loading {entry.value} failed with {type(fault).__name__}: {fault}"]
        if reasons:
            faults.append(f"the scheme {entry.name} of {provider} cannot be used: {'; '.join(reasons)}")
        else:
            schemes.append(scheme)
            providers[scheme.name] = provider
    if faults:
        raise Refused(*(f"{fault}. Mend or uninstall the package" for fault in faults))
    return schemes


def _faults(entry: EntryPoint, scheme: object) -> Iterator[str]:
    if not isinstance(scheme, Scheme):
        yield f"{entry.value} is a {type(scheme).__name__}, not a Scheme"
        return
    if scheme.name != entry.name:
        yield f"its entry point must have its name, {scheme.name!r}"
    if not _NAME.fullmatch(scheme.name):
        yield "a name is a small letter and up to 19 more, digits or underscores"
    if not re.fullmatch("[A-Z]{3}", scheme.currency):
        yield f"its currency, {scheme.currency!r}, is not a code such as GBP"
    for contract in scheme.contracts:
        if not contract.types():
            yield f"the contract {contract.__name__} does not declare its `type` as a Literal"
    try:
        _ = scheme.parameters.fingerprint  # Reads the file now, while the package can still be named.
    except KeyError as fault:
        yield f"a row of its parameters lacks {fault}"
    except (OSError, ValueError, TypeError, AttributeError) as fault:
        yield f"its parameters cannot be read: {fault}"


def _clashes(scheme: Scheme, others: Sequence[Scheme], providers: dict[str, str]) -> Iterator[str]:
    if scheme.name in providers:
        yield f"{providers[scheme.name]} already has a scheme of that name"
        return
    owners = dict.fromkeys(by_type([*common.CONTRACTS, *receivables.CONTRACTS]), "every scheme")
    owners |= {name: f"the scheme {other.name}" for other in others for name in by_type(other.contracts)}
    for name in by_type(scheme.contracts):
        if name in owners:
            yield f"the event type {name} already belongs to {owners[name]}"
