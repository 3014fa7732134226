"""What is about to fail, while there is still time to act."""

from typing import NamedTuple

from ledger.core.chunks import chunks
from ledger.core.findings import Deadline
from ledger.engine.cabinet import key_of
from ledger.engine.session import View
from ledger.store import subjects


class Due(NamedTuple):
    scheme: str
    currency: str
    deadline: Deadline


def due(
    view: View, *, scheme: str | None = None, party: str | None = None, within_days: int | None = None
) -> list[Due]:
    """Soonest first, counting days from each scheme's own clock. Only subjects that wake by then are read."""
    found = []
    for each in view.schemes.chosen(scheme):
        books = view.books(each)
        horizon = None if within_days is None else books.clock.later_by(within_days)
        for ids in chunks(subjects.all_due(view.tx, each.name, horizon), 5000):
            found += [
                Due(each.name, each.currency, deadline)
                for outcome in books.ask(map(key_of, ids)).values()
                for deadline in outcome.assessment.deadlines
                if party in (None, deadline.party)
                and (horizon is None or horizon.has_reached(deadline.at))
                and not books.rules.suspended(deadline.measure, deadline.party, deadline.charged_on)
            ]
    return sorted(found, key=lambda each: each.deadline)
