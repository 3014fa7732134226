"""The parameters of a scheme that are in force on a day, and on whose authority."""

from datetime import date, datetime
from itertools import accumulate
from typing import NamedTuple

from events.parsing import unknown
from ledger.core.catalogue import Definition, Setting
from ledger.core.errors import NotFound
from ledger.engine.session import View


class Override(NamedTuple):
    """How an operator's value reached the ledger."""

    sender: str
    source: str  # The file and line, or the stream entry.
    recorded_at: datetime


class InForce(NamedTuple):
    name: str
    party: str | None  # Set for a value that only this party has.
    definition: Definition
    setting: Setting | None  # None for a parameter that has no value on the day.
    override: Override | None


def in_force(view: View, scheme_name: str, on: date | None = None, name: str | None = None) -> list[InForce]:
    """By name; today's unless a day is given. `name` is one parameter, or a family such as `measures.R7A`."""
    scheme = view.schemes[scheme_name]
    rules, day = view.books(scheme).rules, on or view.now.astimezone(scheme.zone).date()
    names = [each for each in rules.names() if name in (None, each) or each.startswith(f"{name}.")]
    if name is not None and not names:
        try:
            scheme.parameters.find(name)
        except ValueError:
            known = {family for each in rules.names() for family in accumulate(each.split("."), "{}.{}".format)}
            raise NotFound(unknown("parameter", name, sorted(known))) from None
        names = [name]
    found = []
    for each in names:
        general = rules.setting(each, day)
        for party in (None, *rules.parties(each)):
            setting = rules.setting(each, day, party)
            if party is None or setting != general:
                override = _override(view, setting.event) if setting and setting.event else None
                found.append(InForce(each, party, scheme.parameters.find(each), setting, override))
    return found


def _override(view: View, event_id: str) -> Override:
    [(sender, source, recorded_at)] = view.tx.run(
        "SELECT sender, source, recorded_at FROM events JOIN batches ON batches.seq = events.batch"
        " WHERE id = ? ORDER BY revision DESC LIMIT 1",
        event_id,
    )
    return Override(sender, source, datetime.fromisoformat(recorded_at))
