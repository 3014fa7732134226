"""What a subject keeps from its assessment: its folded state, its remarks and its wake-up."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from operator import attrgetter

from ledger.core.clock import Clock, instant_seconds, local_seconds
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Remark
from ledger.engine.assess import Outcome
from ledger.store.subjects import Subject

REMARKS = Codec(list[Remark])

_AT = attrgetter("at")


def remember(clock: Clock, assessed: Iterable[tuple[Subject, Outcome]]) -> None:
    for subject, (assessment, _, _, failure) in assessed:
        remarks = [Remark("failed", "", failure)] if failure else assessment.remarks
        subject.remarks = REMARKS.dump(sorted(remarks)) if remarks else None
        subject.state = assessment.fold.state if assessment.fold else None
        subject.wake_s, subject.wake_local_s = _wake(assessment, clock)


def _wake(assessment: Assessment, clock: Clock) -> tuple[int, int] | tuple[None, None]:
    """A time that has passed is no wake-up: the assessment has already taken it into account."""
    first = None
    for moment in (*map(_AT, assessment.deadlines), assessment.wake):
        if moment:
            instant_s, local_s = wake = _seconds(moment, moment.tzinfo, moment.fold)
            if instant_s > clock.instant_s and local_s > clock.local_s and (first is None or wake < first):
                first = wake
    return first or (None, None)


@lru_cache(maxsize=4096)
def _seconds(moment: datetime, *_: object) -> tuple[int, int]:
    """Equal datetimes can differ in their zone and their fold, so those are part of the cache's key."""
    return instant_seconds(moment), local_seconds(moment)
