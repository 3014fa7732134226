"""Two ids may state the same run of the same Settlement Day, and with run dates in different months.

A subject for each month of Settlement Days sees them both, and tells the month of the one that gives way.
"""

from collections import defaultdict
from typing import NamedTuple

from events import bsc
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Findings, Fold
from ledger.core.periods import month_of
from ledger.core.subjects import Case, File, Key, Rework, latest_by
from ledger.schemes.bsc.annex import LONDON


class _Seen(NamedTuple):
    days: int  # A bit for each day of the month.
    superseded: dict[str, list[str]]  # Event ids, by the month of their run date.


_SEEN, _IDS = Codec(_Seen), Codec(list[str])


def subject_of(run: bsc.Run) -> Key:
    return ("days", month_of(run.settlement_date).label, run.gsp, run.supplier, run.run)


def superseded(file: File) -> list[str]:
    """The ids in a month's file of runs that no longer stand."""
    return sorted(id for note in file.notes.values() for id in _IDS.load(note))


def assess_days(case: Case) -> Assessment:
    runs = case.own.of(bsc.Run)
    days, beaten = _SEEN.load(case.carried) if case.carried else _Seen(0, _beaten(runs))
    for run in runs:
        bit = 1 << run.settlement_date.day
        if case.carried and days & bit:
            raise Rework
        days |= bit
    return Assessment(
        notes={("runs", month, *case.key[2:]): _IDS.dump(ids) for month, ids in beaten.items()},
        fold=Fold(_SEEN.dump(_Seen(days, beaten)), Findings()),
    )


def _beaten(runs: list[bsc.Run]) -> dict[str, list[str]]:
    standing = latest_by(runs, lambda run: run.settlement_date, LONDON)
    ids: defaultdict[str, list[str]] = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.id):
        if standing[run.settlement_date] is not run:
            ids[month_of(run.run_date).label].append(run.id)
    return dict(ids)
