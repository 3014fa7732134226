"""R10: a meter must be read within so many counted Business Days. The clock watches it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from ledger.core.findings import Assessment, Findings
from ledger.core.prose import counted, day_text
from ledger.schemes.cma.standing import Standing, standing_on
from ledger.schemes.cma.supply_point import SupplyPoint
from ledger.schemes.cma.table import Table

_NEVER = 10**9


class Watch(NamedTuple):
    """A meter's reads, by Business Day. The count stands at 0 on the first of `reads`."""

    reads: tuple[int, ...] = ()
    pauses: tuple[tuple[int, int], ...] = ()  # From an I, O or Y read to its receipt, both included.
    ends: int = _NEVER  # The day of an F or E read.

    def taking(self, read_type: str, day: int, received: int) -> "Watch":
        return Watch(
            self.reads if day in self.reads else tuple(sorted((*self.reads, day))),
            (*self.pauses, (day, received)) if read_type in ("I", "O", "Y") else self.pauses,
            min(self.ends, day) if read_type in ("F", "E") else self.ends,
        )

    def since(self, day: int) -> "Watch":
        """All that bears on the days after one of its reads."""
        reads = self.reads[self.reads.index(day) :]
        return Watch(reads, tuple(sorted(pause for pause in self.pauses if pause[1] > day)), self.ends)


class Window(NamedTuple):
    """A run of counted days, which ends in a read or in a charge."""

    since: int
    cause: str  # Of the count's return to 0 on `since`.
    day: int
    missed: bool
    skipped: int  # Business Days in it that did not count.
    standing: Standing


def judge_watch(
    meter: str,
    watch: Watch,
    history: Sequence[Standing],
    points: Mapping[str, SupplyPoint],
    table: Table,
    today: int,
    found: Assessment,
    settled: Findings,
) -> Watch:
    """What falls on or before the last read is settled. Returns the watch from that read on."""
    if not watch.reads:
        return watch
    last_read = max((day for day in watch.reads if day <= today), default=watch.reads[0])
    for window in _windows(watch, history, points, table):
        spid, to_come = window.standing.spid, window.missed and window.day > today
        payer = points[spid].responsible(window.day - 1) if spid else None
        standard = table.standard(_measure(window.standing), payer, window.day) if payer else None
        if to_come:
            if standard:
                found.deadlines.append(table.deadline(standard, window.day, f"Read meter {meter} at SPID {spid}"))
            else:
                found.wake = table.closes_at(window.day - 1)
            break
        if standard:
            findings = settled if window.day <= last_read else found
            findings.tallies.append(table.tally(standard, window.day, met=not window.missed))
            if window.missed:
                why = partial(_why, meter, window, standard.within, table)
                findings.charges.append(table.charge(standard, str(table.date(window.day)), window.day, why))
    return watch.since(last_read)


def _windows(
    watch: Watch, history: Sequence[Standing], points: Mapping[str, SupplyPoint], table: Table
) -> Iterator[Window]:
    since, cause, count = watch.reads[0], "the last read", 0
    for first, last in _stretches(watch, history, points, table):
        standing = standing_on(history, table.date(first))
        point = points[standing.spid] if standing and standing.spid else None
        watched = standing if standing and point and standing.measured and not standing.domestic else None
        if watched and point and not point.idle(first) and not any(a <= first <= b for a, b in watch.pauses):
            standard = table.standard(_measure(watched), point.responsible(first - 1) or "", first)
            while standard and (fails_on := first + max(standard.within - count, 0)) <= last:
                yield Window(since, cause, fails_on, True, first - since - 1 - count, watched)
                since, cause, count, first = fails_on, "the last R10 charge", 0, fails_on + 1
            count += last - first + 1 if standard else 0
        if last in watch.reads:
            if watched and since != last:
                yield Window(since, cause, last, False, last - since - count, watched)
            since, cause, count = last, "the last read", 0
        elif any(last == received for _, received in watch.pauses):
            since, cause, count = last, "the receipt of an I, O or Y read", 0
        elif point and any(last == each.day for each in point.registrations):
            since, cause, count = last, "the Registration Start Date", 0


def _stretches(
    watch: Watch, history: Sequence[Standing], points: Mapping[str, SupplyPoint], table: Table
) -> Iterator[tuple[int, int]]:
    """Runs of days over which nothing changes, and in which only the last can return the count to 0."""
    resets, changes = [*watch.reads], [*table.changes]
    for start, received in watch.pauses:
        changes.append(start)
        resets.append(received)
    changes += [table.number(standing.start) for standing in history if standing.start != date.min]
    for point in points.values():
        resets += [each.day for each in point.registrations]
        changes += [day for day, _ in (*point.vacant, *point.disconnected)]
        changes += [day + 1 for day, _ in point.notified]  # A new payer may have limits of its own.
    first = watch.reads[0] + 1
    for last in sorted({*resets, *(day - 1 for day in changes), watch.ends}):
        if first <= last <= watch.ends:
            yield first, last
            first = last + 1


def _measure(standing: Standing) -> str:
    return "R10B" if standing.frequency == "monthly" else "R10A"


def _why(meter: str, window: Window, within: int, table: Table) -> list[str]:
    since, cause, day, _, skipped, standing = window
    idle = f"; {skipped} more did not count (vacant, disconnected, or not measured)" if skipped else ""
    return [
        f"Meter {meter} at SPID {standing.spid} is read {standing.frequency.replace('biannual', 'bi-annually')}; "
        f"not read after {day_text(table.date(since))} ({cause})",
        f"{counted(day - since - skipped, 'Business Day')} counted by {day_text(table.date(day))}, {within} allowed"
        f"{idle}{table.holidays_text(since, day)}",
    ]
