"""R10: a meter must be read within so many counted Business Days. The clock watches it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import partial

from ledger.core.findings import Assessment, Findings
from ledger.core.prose import counted, day_text
from ledger.schemes.cma.spells import Spell
from ledger.schemes.cma.table import Table

# The day on which the count stood at 0, and why; the day of a read or a charge; the days counted; its spell.
Window = tuple[int, str, int, int, Spell]

# Of the time allowed. It decides only how much stays open, and so the speed: no charge depends on it.
_NEARLY_PERCENT = 90


def judge_watch(
    meter: str,
    reads: list[int],
    spells: Sequence[Spell],
    table: Table,
    today: int,
    found: Assessment,
    settled: Findings,
) -> int:
    """`reads` are days, in order. Returns the read on or before which all is settled.

    That is the last so far, unless the wait for it was nearly or quite too long: a read between may only be late.
    """
    last = bisect_right(reads, today, 1) - 1
    settled_through = reads[last]
    for missed, window in _windows(reads, spells):
        _, _, day, count, spell = window
        standard = table.standard(spell.measure, spell.payer, day) if spell.payer else None
        if missed and day > today:
            if standard:
                found.deadlines.append(table.deadline(standard, day, f"Read meter {meter} at SPID {spell.spid}"))
            else:
                found.wake = table.closes_at(day - 1)
            break
        if standard:
            nearly = 100 * count >= _NEARLY_PERCENT * standard.within
            if (missed or nearly) and last and reads[last - 1] < day <= reads[last]:
                settled_through = reads[last - 1]
            findings = settled if day <= settled_through else found
            findings.tallies.append(table.tally(standard, day, not missed))
            if missed:
                findings.charges.append(
                    table.charge(standard, str(table.date(day)), day, partial(_why, meter, window, table))
                )
    return settled_through


def _windows(reads: list[int], spells: Sequence[Spell]) -> Iterator[tuple[bool, Window]]:
    """Each run of counted days, and whether it ended in a charge or in a read. An unread meter's go on for ever."""
    day = since = reads[0]
    cause, count, coming = "the last read", 0, reads[:0:-1]
    for spell in spells:
        while day < spell.last:
            read = bool(coming) and coming[-1] <= spell.last
            stop = coming.pop() if read else spell.last
            if spell.within is not None:
                while (fails_on := day + 1 + max(spell.within - count, 0)) <= stop:
                    yield True, (since, cause, fails_on, count + fails_on - day, spell)
                    day = since = fails_on
                    cause, count = "the last R10 charge", 0
                count += stop - day
            day = stop
            if read and since != day and spell.measure:
                yield False, (since, cause, day, count, spell)
            if read or (spell.resets and day == spell.last):
                since, cause, count = day, "the last read" if read else spell.resets, 0


def _why(meter: str, window: Window, table: Table) -> list[str]:
    since, cause, day, count, spell = window
    skipped = day - since - count
    idle = f"; {skipped} more did not count (vacant, disconnected, or not measured)" if skipped else ""
    return [
        f"Meter {meter} at SPID {spell.spid} is read {'monthly' if spell.measure == 'R10B' else 'bi-annually'}; "
        f"not read after {day_text(table.date(since))} ({cause})",
        f"{counted(count, 'Business Day')} counted by {day_text(table.date(day))}, {spell.within} allowed"
        f"{idle}{table.holidays_text(since, day)}",
    ]
