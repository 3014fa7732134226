"""Liabilities for a process that is asked again and again. A scheme's are worked out only when they may have changed.

They follow from the scheme's events, entries, closes and clock alone, so the answer is never stale.
"""

from weakref import WeakKeyDictionary

from ledger.engine.registry import Registry
from ledger.engine.session import View
from ledger.liabilities import Liability, liabilities
from ledger.store.chain import Head

_MOST_EVENTS_READ = 5000
_SINCE = (
    "SELECT type, revision, '' FROM events WHERE seq > ? UNION SELECT '', 0, scheme FROM entries WHERE seq > ?"
    " UNION SELECT '', 0, scheme FROM closes WHERE seq > ?"
)

# Each ledger has a registry of its own. By scheme: its liabilities, and the head at which they held.
_kept: WeakKeyDictionary[Registry, dict[str, tuple[Head, list[Liability]]]] = WeakKeyDictionary()


def kept_liabilities(view: View, *, scheme: str | None = None, party: str | None = None) -> list[Liability]:
    """As `liabilities`, for a view that only reads."""
    kept, found = _kept.setdefault(view.schemes, {}), []
    quiet: dict[int, set[str]] = {}  # By the batch since which they have been so.
    for each in view.schemes.chosen(scheme):
        head, own = kept.get(each.name, (None, []))
        if head and head.seq not in quiet:
            quiet[head.seq] = _quiet_since(view, head)
        if not head or each.name not in quiet[head.seq]:
            own = liabilities(view, scheme=each.name)
        kept[each.name] = (view.head, own)
        found += [one for one in own if party in (None, one.position.party)]
    return found


def _quiet_since(view: View, then: Head) -> set[str]:
    now = view.head
    if now.hash == then.hash:
        return {each.name for each in view.schemes}
    counts = [then.counts.get(table, 0) for table in ("events", "entries", "closes")]
    if now.seq <= then.seq or now.counts.get("events", 0) - counts[0] > _MOST_EVENTS_READ:
        return set()
    quiet = {name for name, standing in now.schemes.items() if standing == then.schemes.get(name)}
    for kind, revision, name in view.tx.run(_SINCE, *counts):
        if kind and (revision > 1 or kind not in view.schemes.owners):
            return set()  # A revision may withdraw an event of any scheme, and a common event may be for any.
        quiet.discard(name or view.schemes.owners[kind].name)
    return quiet
