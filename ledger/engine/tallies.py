"""Keeps the counts behind the reports in step with what each subject last tallied."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from ledger.core.findings import Tally
from ledger.engine.assess import Outcome
from ledger.store.derived import TallyRow
from ledger.store.transaction import Transaction


def count_tallies(tx: Transaction, scheme: str, outcomes: Iterable[Outcome]) -> None:
    outcomes = [outcome for outcome in outcomes if not outcome.failure]
    tallies: list[Tally] = []
    for outcome in outcomes:
        tallies += outcome.assessment.tallies
        if fold := outcome.assessment.fold:
            tallies += fold.settled.tallies
    counted = Counter(tallies)
    ids = {tally: "\t".join((scheme, *tally)) for tally in counted}
    numbers = _numbers(tx, ids.values())
    listed = {tally: f"{numbers[id]} " for tally, id in ids.items()}.__getitem__
    uncounted = []
    for outcome in outcomes:
        subject, found = outcome.subject, outcome.assessment
        if subject.open_tallies or found.tallies:
            uncounted.append(subject.open_tallies)
            subject.open_tallies = "".join(map(listed, found.tallies))
        if outcome.whole:
            uncounted.append(subject.settled_tallies)
            subject.settled_tallies = ""
        if found.fold and found.fold.settled.tallies:
            subject.settled_tallies += "".join(map(listed, found.fold.settled.tallies))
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
