"""Keeps the counts behind the reports in step with what each subject last tallied."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import chain

from ledger.engine.assess import Outcome
from ledger.store.derived import TallyRow
from ledger.store.subjects import Subject
from ledger.store.transaction import Transaction


def count_tallies(tx: Transaction, scheme: str, assessed: Sequence[tuple[Subject, Outcome]]) -> None:
    found = [
        (subject, whole, assessment.tallies, assessment.fold.settled.tallies if assessment.fold else ())
        for subject, (assessment, _, whole, failure) in assessed
        if not failure
    ]
    counted = Counter(chain.from_iterable([tallies for each in found for tallies in each[2:] if tallies]))
    ids = {tally: "\t".join((scheme, *tally)) for tally in counted}
    numbers = _numbers(tx, ids.values())
    listed = {tally: f"{numbers[id]} " for tally, id in ids.items()}.__getitem__
    uncounted = []
    for subject, whole, open_tallies, settled in found:
        uncounted.append(subject.open_tallies)
        subject.open_tallies = "".join(map(listed, open_tallies)) if open_tallies else ""
        if whole:
            uncounted.append(subject.settled_tallies)
            subject.settled_tallies = ""
        if settled:
            subject.settled_tallies += "".join(map(listed, settled))
    changes = Counter({(id, numbers[id]): counted[tally] for tally, id in ids.items()})
    before = Counter(map(int, "".join(uncounted).split()))
    changes.subtract({row: before[row[1]] for row in tx.fetch(TallyRow, "id, number", "number", before)})
    tx.add(TallyRow, [(*row, change) for row, change in changes.items() if change])


def _numbers(tx: Transaction, ids: Collection[str]) -> Mapping[str, int]:
    numbers: dict[str, int] = dict(tx.fetch(TallyRow, "id, number", "id", ids))
    if new := [id for id in ids if id not in numbers]:
        [(last,)] = tx.run("SELECT COALESCE(MAX(number), 0) FROM tallies")
        numbers |= {id: number for number, id in enumerate(new, last + 1)}
    return numbers
