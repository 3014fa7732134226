"""Which of a meter's Business Days count towards R10, and who would pay."""

from collections.abc import Mapping, Sequence
from datetime import date
from itertools import pairwise

from msgspec import Struct

from ledger.schemes.cma.standing import Standing, standing_on
from ledger.schemes.cma.supply_point import SupplyPoint
from ledger.schemes.cma.table import Table

NEVER = 10**9

Pause = tuple[int, int]  # From an I, O or Y read's effective date to its receipt, both included.


class Spell(Struct, frozen=True, array_like=True):
    """The days after the spell before it, over which nothing changes but the reads."""

    last: int
    resets: str  # Why the count returns to 0 on the last day, if it does.
    measure: str = ""  # Empty while the meter is not watched.
    spid: str = ""
    payer: str | None = None
    within: int | None = None  # None while the days do not count.


def spells(
    after: int,
    ends: int,
    pauses: Sequence[Pause],
    history: Sequence[Standing],
    points: Mapping[str, SupplyPoint],
    table: Table,
) -> list[Spell]:
    """From the day after `after` until the watch `ends`, on the day of an F or E read."""
    changes = [*table.changes, *(table.number(each.start) for each in history if each.start != date.min)]
    for effective, received in pauses:
        changes += (effective, received + 1)
    for point in points.values():
        changes += point.changes()
    lasts = [after, *sorted({day - 1 for day in changes if after + 1 < day <= ends}), ends] if after < ends else []
    return [_spell(before + 1, last, pauses, history, points, table) for before, last in pairwise(lasts)]


def _spell(
    first: int,
    last: int,
    pauses: Sequence[Pause],
    history: Sequence[Standing],
    points: Mapping[str, SupplyPoint],
    table: Table,
) -> Spell:
    standing = standing_on(history, table.date(first))
    resets, paused = "", False
    for effective, received in pauses:
        paused |= effective <= first <= received
        resets = "the receipt of an I, O or Y read" if received == last else resets
    if standing is None or standing.spid is None:
        return Spell(last, resets)
    point = points[standing.spid]
    if point.registered_on(last):
        resets = resets or "the Registration Start Date"
    if standing.domestic or not standing.measured:
        return Spell(last, resets)
    measure, payer = "R10B" if standing.frequency == "monthly" else "R10A", point.responsible(first - 1)
    standard = None if paused or point.idle(first) else table.standard(measure, payer or "", first)
    return Spell(last, resets, measure, standing.spid, payer, standard.within if standard else None)
