"""Liabilities for a process that is asked again and again. A scheme's are worked out only when they may have changed.

They follow from the scheme's events, entries, closes and clock alone, so the answer is never stale.
"""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from events.base import Event
from ledger.engine.registry import Registry
from ledger.engine.session import View
from ledger.liabilities import Liability, liabilities
from ledger.store.chain import Head

_MOST_EVENTS = 5000  # To look through, or to keep.
_SINCE = (
    "SELECT type, revision, '' FROM events WHERE seq > ? UNION SELECT '', 0, scheme FROM entries WHERE seq > ?"
    " UNION SELECT '', 0, scheme FROM closes WHERE seq > ?"
    " UNION SELECT '', 0, '' FROM batches WHERE seq = ? AND hash <> ?"
)


class _Kept(NamedTuple):
    head: Head
    liabilities: list[Liability]
    parsed: Mapping[str, Event]  # The events that they were worked out from. The next working needs much the same.


_kept: WeakKeyDictionary[Registry, dict[str, _Kept]] = WeakKeyDictionary()  # Each ledger has a registry of its own.


def kept_liabilities(view: View, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
    """As `liabilities`, for a view that only reads."""
    kept, found = _kept.setdefault(view.schemes, {}), []
    changes: dict[str, set[str] | None] = {}  # By the hash of the head since which they came.
    for each in view.schemes.chosen(scheme):
        last = kept.get(each.name)
        if last and last.head.hash not in changes:
            changes[last.head.hash] = _changed_since(view, last.head)
        if last is None or (changed := changes[last.head.hash]) is None:
            now = _work_out(view, each.name, {})
        elif each.name in changed:
            now = _work_out(view, each.name, last.parsed)
        else:
            now = last._replace(head=view.head)
        kept[each.name] = now
        found += [one for one in now.liabilities if party in (None, one.position.party)]
    return found


def _work_out(view: View, scheme: str, known: Mapping[str, Event]) -> _Kept:
    parsed = view.books(view.schemes[scheme]).cabinet.parsed
    parsed.update(known)
    found = liabilities(view, scheme=scheme)
    return _Kept(view.head, found, dict(parsed) if len(parsed) <= _MOST_EVENTS else {})


def _changed_since(view: View, then: Head) -> set[str] | None:
    """The schemes that may have changed. None if nothing from then can be relied on."""
    now = view.head
    if now.hash == then.hash:
        return set()
    counts = [then.counts.get(table, 0) for table in ("events", "entries", "closes")]
    if now.seq <= then.seq or now.counts.get("events", 0) - counts[0] > _MOST_EVENTS:
        return None
    changed = {name for name, standing in now.schemes.items() if standing != then.schemes.get(name)}
    for kind, revision, name in view.tx.run(_SINCE, *counts, then.seq, then.hash):
        if not (kind or name):
            return None  # The chain has taken another course, as after a restore or a failover.
        if kind and (revision > 1 or kind not in view.schemes.owners):
            # A revision may withdraw an event of any scheme, and a common event may be for any.
            changed.update(each.name for each in view.schemes)
        else:
            changed.add(name or view.schemes.owners[kind].name)
    return changed
