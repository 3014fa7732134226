"""What a subject keeps from its assessment: its folded state, its tallies, its remarks and its wake-up."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ledger.core.clock import Clock, instant_seconds, local_seconds
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Remark, Tally
from ledger.core.subjects import Key
from ledger.engine.assess import Outcome
from ledger.store.derived import TallyRow
from ledger.store.subjects import Subject
from ledger.store.transaction import Transaction

REMARKS = Codec(list[Remark])


def remember(
    tx: Transaction, scheme: str, clock: Clock, subjects: Mapping[Key, Subject], outcomes: Mapping[Key, Outcome]
) -> None:
    counted: list[str] = []
    uncounted: list[str] = []
    for key, outcome in outcomes.items():
        subject, assessment, fold = subjects[key], outcome.assessment, outcome.assessment.fold
        remarks = [Remark("failed", "", outcome.failure)] if outcome.failure else assessment.remarks
        subject.remarks = REMARKS.dump(sorted(remarks)) if remarks else None
        subject.state = fold.state if fold else None
        subject.wake_s, subject.wake_local_s = _wake(assessment, clock)
        if outcome.failure:
            continue
        uncounted.append(subject.open_tallies)
        if outcome.whole:
            uncounted.append(subject.settled_tallies)
            subject.settled_tallies = ""
        subject.open_tallies, settled = (_lines(assessment.tallies), _lines(fold.settled.tallies if fold else ()))
        subject.settled_tallies += settled
        counted += (subject.open_tallies, settled)
    changes = Counter("".join(counted).split("\n"))
    changes.subtract(Counter("".join(uncounted).split("\n")))
    tx.add(TallyRow, [(f"{scheme}\t{tally}", change) for tally, change in changes.items() if tally and change])


def _lines(tallies: Sequence[Tally]) -> str:
    return "\n".join(map("\t".join, tallies)) + "\n" if tallies else ""


def _wake(assessment: Assessment, clock: Clock) -> tuple[int, int] | tuple[None, None]:
    """A time that has passed is no wake-up: the assessment has already taken it into account."""
    moments = [deadline.at for deadline in assessment.deadlines]
    if assessment.wake:
        moments.append(assessment.wake)
    for moment in sorted(moments):
        instant_s, local_s = instant_seconds(moment), local_seconds(moment)
        if instant_s > clock.instant_s and local_s > clock.local_s:
            return instant_s, local_s
    return None, None
