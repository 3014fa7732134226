"""What a subject keeps from its assessment: its folded state, its remarks and its wake-up."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

from ledger.core.clock import Clock, instant_seconds, local_seconds
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Remark
from ledger.engine.assess import Outcome

REMARKS = Codec(list[Remark])

Wake = tuple[int, int]  # As an instant and as a local time, in seconds.


def remember(clock: Clock, outcomes: Iterable[Outcome]) -> None:
    for outcome in outcomes:
        subject, assessment = outcome.subject, outcome.assessment
        remarks = [Remark("failed", "", outcome.failure)] if outcome.failure else assessment.remarks
        subject.remarks = REMARKS.dump(sorted(remarks)) if remarks else None
        subject.state = assessment.fold.state if assessment.fold else None
        subject.wake_s, subject.wake_local_s = _wake(assessment, clock)


def _wake(assessment: Assessment, clock: Clock) -> Wake | tuple[None, None]:
    moment = assessment.wake
    first = _ahead(moment, clock, moment.tzinfo, moment.fold) if moment else None
    for deadline in assessment.deadlines:
        moment = deadline.at
        if (wake := _ahead(moment, clock, moment.tzinfo, moment.fold)) and (first is None or wake < first):
            first = wake
    return first or (None, None)


@lru_cache(maxsize=4096)
def _ahead(moment: datetime, clock: Clock, *_: object) -> Wake | None:
    """A time that has passed is no wake-up: the assessment has already taken it into account.

    Equal datetimes can differ in their zone and their fold, so those are part of the cache's key.
    """
    return None if clock.has_reached(moment) else (instant_seconds(moment), local_seconds(moment))
