"""A meter as a subject. Its past is folded away, so a read in order costs the same however many came before."""

from bisect import insort

from msgspec import Struct

from events import cma
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Findings, Fold, Remark
from ledger.core.subjects import Case, Key, Rework
from ledger.schemes.cma.missed_reads import judge_watch
from ledger.schemes.cma.reads import Read, judge_read
from ledger.schemes.cma.spells import NEVER, Pause, Spell, spells
from ledger.schemes.cma.standing import Standing, history, statements
from ledger.schemes.cma.supply_point import SupplyPoint, bears_by, supply_point
from ledger.schemes.cma.table import Table, table_of

_OPENING, _FINAL = frozenset("IOY"), frozenset("FE")
_READS = (cma.ProviderRead, cma.WholesalerRead, cma.MeterSwap)


class Folded(Struct, array_like=True, omit_defaults=True):
    history: tuple[Standing, ...]
    reads: list[int]  # The day of the read up to which all is settled, and of each later one.
    spells: list[Spell]  # After that day.
    judged_through: int  # The last day on which a settled finding rests.
    # These are needed only to work the spells out again.
    pauses: tuple[Pause, ...] = ()
    ends: int = NEVER

    def settle(self, read: int) -> None:
        """Let go of all that comes before this read."""
        del self.reads[: self.reads.index(read)]
        while self.spells and self.spells[0].last <= read:
            del self.spells[0]
        if read > self.judged_through:
            self.judged_through = read


FOLDED = Codec(Folded)


def assess_meter(case: Case) -> Assessment:
    meter, table = case.key[1], table_of(case.rules)
    past = _begin(case, table) if case.carried is None else _resume(case, FOLDED.load(case.carried), table)
    found, settled = Assessment(), Findings()
    for read in case.own.facts:
        if isinstance(read, _READS):
            if (received := table.day_of(read.at)) > past.judged_through:
                past.judged_through = received
            if read.meter == meter and (waiting := judge_read(read, received, past.history, case, table, settled)):
                found.remarks.append(Remark("waiting", read.id, waiting))
    if past.reads:
        past.settle(judge_watch(meter, past.reads, past.spells, table, table.today(case.clock), found, settled))
    if found.remarks:  # A read that waits must be seen again, so nothing is folded away.
        found.charges += settled.charges
        found.tallies += settled.tallies
    else:
        found.fold = Fold(FOLDED.dump(past), settled)
    return found


def _begin(case: Case, table: Table) -> Folded:
    meter, own = case.key[1], statements(case.own)
    standing = history(case, meter, case.own, own)
    reads = {table.number(each.last_read) for each in own if each.last_read}
    pauses, ends = [], NEVER
    for read in case.own.facts:
        if isinstance(read, _READS):
            reads.add(day := table.number(read.effective))
            if _read_type(read, meter) in _OPENING:
                pauses.append((day, table.day_of(read.at)))
            elif _read_type(read, meter) in _FINAL:
                ends = min(ends, day)
    points = _supply_points(case, standing, table)
    ahead = spells(min(reads), ends, pauses, standing, points, table) if reads else []
    return Folded(standing, sorted(reads), ahead, -NEVER, tuple(pauses), ends)


def _resume(case: Case, past: Folded, table: Table) -> Folded:
    """Folds in a read, or a change at the supply point, that comes after all that is settled."""
    ends = past.ends
    for read in case.own.facts:
        if not (isinstance(read, _READS) and past.reads):
            raise Rework
        read_type, day = _read_type(read, case.key[1]), table.number(read.effective)
        if read_type in _OPENING or day < past.reads[0]:
            raise Rework
        if read_type in _FINAL:
            ends = min(ends, day)
        if day not in past.reads:
            insort(past.reads, day)
    if ends == past.ends and not case.disturbed:
        return past
    for key, news in case.disturbed.items():
        if key not in _point_keys(past.history):  # Such as a meter that it inherits from.
            raise Rework
        if any(bears_by(fact, past.judged_through, table) for fact in news):
            raise Rework
    points = _supply_points(case, past.history, table)
    past.spells = spells(past.reads[0], ends, past.pauses, past.history, points, table) if past.reads else []
    past.ends = ends
    return past


def _read_type(read: Read, meter: str) -> str:
    return ("E" if read.meter == meter else "O") if read.type == "T017.0" else read.read_type


def _point_keys(standing: tuple[Standing, ...]) -> list[Key]:
    return [("point", each.spid) for each in standing if each.spid]


def _supply_points(case: Case, standing: tuple[Standing, ...], table: Table) -> dict[str, SupplyPoint]:
    keys = _point_keys(standing)
    return {key[1]: supply_point(file, table) for key, file in zip(keys, case.files(keys), strict=True)}
