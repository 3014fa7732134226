"""What a period would come to for each party under other parameters, or with other facts."""

import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple
from uuid import uuid4

from events.base import Raw, Refusal
from events.common import Parameter
from events.fields import FIRST_YEAR
from events.parsing import parse
from ledger.audit.rehearsal import Rehearsal, rehearse
from ledger.core.errors import Refused
from ledger.core.scheme import Scheme
from ledger.core.subjects import RULINGS
from ledger.engine.session import View


class Supposition(NamedTuple):
    values: Mapping[str, str]  # By parameter.
    since: date | None = None  # Without it, the values are taken to have always stood.
    party: str | None = None  # The values are this party's own.
    events: Sequence[Raw | Refusal] = ()


class Figures(NamedTuple):
    """The last two are None where the period could not be billed."""

    before_caps_minor: int  # The charges that the party pays.
    after_caps_minor: int | None  # The lines that it pays.
    credits_minor: int | None  # The lines that it is paid.


class Outcome(NamedTuple):
    party: str
    actual: Figures
    supposed: Figures


class Comparison(NamedTuple):
    periods: Sequence[str]  # More than one where a close restates earlier periods.
    outcomes: Sequence[Outcome]
    obstacles: Sequence[str]  # Why the figures after caps are missing.


def what_if(view: View, scheme_name: str, label: str, supposition: Supposition, party: str | None = None) -> Comparison:
    """Both sides are worked out the same way, so that all of the difference is due to the supposition."""
    scheme = view.schemes[scheme_name]
    raws = [*_overrides(view, scheme, supposition), *supposition.events]
    changes = [parse(each, view.schemes.contracts) if isinstance(each, Raw) else each for each in raws]
    supposed, actual = rehearse(view, scheme, label, party, changes), rehearse(view, scheme, label, party)
    periods = next((each.bill.periods for each in (actual, supposed) if each.bill), [label])
    was, would_be = (_Totals(each, periods) for each in (actual, supposed))
    outcomes = [
        Outcome(name, was.of(name), would_be.of(name))
        for name in sorted(was.parties | would_be.parties)
        if party in (None, name)
    ]
    return Comparison(periods, outcomes, list(dict.fromkeys([*actual.obstacles, *supposed.obstacles])))


def _overrides(view: View, scheme: Scheme, supposition: Supposition) -> Iterator[Raw]:
    """The operator's later overrides of the same parameters are withdrawn, or they would stand over these."""
    values, party, since = supposition.values, supposition.party, supposition.since or date(FIRST_YEAR, 1, 1)
    for ruling in view.books(scheme).file(RULINGS).of(Parameter):
        if ruling.name in values and ruling.party == party and ruling.effective >= since:
            void = {"id": ruling.id, "type": ruling.type, "revision": ruling.revision + 1, "void": True}
            yield Raw(json.dumps(void), f"event {ruling.id}")
    for name, value in values.items():
        try:
            scheme.parameters.find(name).read(value)  # Now, and not after a long replay.
        except ValueError as fault:
            raise Refused(f"{name}={value}: {fault}") from None
        fields = {"scheme": scheme.name, "name": name, "value": value, "effective": since.isoformat(), "party": party}
        yield Raw(json.dumps({"id": f"what-if-{uuid4()}", "type": "parameter", **fields}), f"{name}={value}")


class _Totals:
    def __init__(self, rehearsal: Rehearsal, periods: Collection[str]) -> None:
        self._billed = rehearsal.bill is not None
        self._charged, self._paid, self._credited = Counter[str](), Counter[str](), Counter[str]()
        for balance in rehearsal.accrued:
            if balance.period in periods:
                self._charged[balance.payer] += balance.amount_minor
        for line in rehearsal.bill.lines if rehearsal.bill else ():
            (self._paid if line.amount_minor > 0 else self._credited)[line.party] += abs(line.amount_minor)
        self.parties = {*self._charged, *self._paid, *self._credited}

    def of(self, party: str) -> Figures:
        if not self._billed:
            return Figures(self._charged[party], None, None)
        return Figures(self._charged[party], self._paid[party], self._credited[party])
