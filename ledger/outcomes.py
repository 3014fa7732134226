"""What became of one event."""

from typing import NamedTuple

from events.parsing import load
from ledger.engine.session import View


class Revision(NamedTuple):
    revision: int
    type: str
    sender: str
    source: str
    recorded_at: str
    raw: str


class Outcome(NamedTuple):
    id: str
    state: str  # "assessed", "void", or the kind of a remark on it.
    reasons: list[str]
    revisions: list[Revision]


def outcome(view: View, id: str) -> Outcome | None:
    rows = view.tx.run(
        "SELECT revision, type, sender, source, recorded_at, body FROM events"
        " JOIN batches ON batches.seq = events.batch WHERE id = ? ORDER BY revision",
        id,
    )
    if not (revisions := list(map(Revision._make, rows))):
        return None
    event = load(revisions[-1].raw, view.schemes.contracts)
    if event.void:
        return Outcome(id, "void", [], revisions)
    # The subject that remarks on an event need not be the one that files it.
    scheme = view.schemes.owner(event)
    remarks = [each for each in view.books(scheme).remarks() if each.event == id] if scheme else []
    kinds = {each.kind for each in remarks}
    state = next((kind for kind in ("failed", "waiting", "flagged") if kind in kinds), "assessed")
    return Outcome(id, state, [each.reason for each in remarks], revisions)
