"""A meter as a subject. Its past is folded away, so a read in order costs the same however many came before."""

from typing import NamedTuple

from events import cma
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Findings, Fold, Remark
from ledger.core.subjects import Case, Rework
from ledger.schemes.cma.missed_reads import Watch, judge_watch
from ledger.schemes.cma.reads import judge_provider_read, judge_wholesaler_read
from ledger.schemes.cma.standing import Standing, history, standing_on, statements
from ledger.schemes.cma.supply_point import SupplyPoint, supply_point
from ledger.schemes.cma.table import Table, table_of


class Folded(NamedTuple):
    history: tuple[Standing, ...]
    inherits: bool
    points: dict[str, SupplyPoint]
    watch: Watch
    judged_through: int  # The last Business Day on which a settled finding rests.


FOLDED = Codec(Folded)
_NO_DAY = -(10**9)


def assess_meter(case: Case) -> Assessment:
    meter, table = case.key[1], table_of(case.rules)
    past = _begin(case, table) if case.carried is None else _resume(case, FOLDED.load(case.carried), table)
    found, settled = Assessment(), Findings()
    watch, judged_through = past.watch, past.judged_through

    def points(spid: str) -> SupplyPoint:
        if spid not in past.points:
            past.points[spid] = supply_point(case.file(("spid", spid)), table)
        return past.points[spid]

    for read in case.own.facts:
        if not isinstance(read, cma.WholesalerRead | cma.ProviderRead | cma.MeterSwap):
            continue
        day, received = table.number(read.effective), table.day_of(read.at)
        if case.carried and past.watch.reads and min(day, received) <= past.watch.reads[0]:
            raise Rework
        read_type = ("E" if read.meter == meter else "O") if isinstance(read, cma.MeterSwap) else read.read_type
        watch, judged_through = watch.taking(read_type, day, received), max(judged_through, received)
        if read.meter != meter:
            continue
        waiting, standing = None, standing_on(past.history, read.effective)
        if standing is None:
            waiting = f"meter {meter} has no standing data for {read.effective}"
        elif standing.measured and isinstance(read, cma.ProviderRead):
            waiting = judge_provider_read(read, received, points, table, settled)
        elif standing.measured and not isinstance(read, cma.ProviderRead):
            judge_wholesaler_read(read, received, standing, points, table, settled)
        if waiting:
            found.remarks.append(Remark("waiting", read.id, waiting))

    watch = judge_watch(meter, watch, past.history, past.points, table, table.today(case.clock), found, settled)
    if found.remarks:  # A read that waits must be seen again, so nothing is folded away.
        found.charges += settled.charges
        found.tallies += settled.tallies
    else:
        judged_through = max((judged_through, *watch.reads[:1]))
        found.fold = Fold(FOLDED.dump(Folded(past.history, past.inherits, past.points, watch, judged_through)), settled)
    return found


def _begin(case: Case, table: Table) -> Folded:
    standing = history(case, case.key[1], case.own)
    inherits = bool(case.watched)
    spids = sorted({each.spid for each in standing if each.spid})
    watch = Watch()
    for statement in statements(case.own):
        if statement.last_read:
            day = table.number(statement.last_read)
            watch = watch.taking("C", day, day)
    return Folded(standing, inherits, _supply_points(case, spids, table), watch, _NO_DAY)


def _resume(case: Case, past: Folded, table: Table) -> Folded:
    """Only a read, or a change at the supply point that comes after all that is settled, can be folded in."""
    if not all(isinstance(fact, cma.WholesalerRead | cma.ProviderRead) for fact in case.own.facts):
        raise Rework
    if not case.disturbed:
        return past
    points, day = _supply_points(case, list(past.points), table), past.judged_through
    if past.inherits or any(point.through(day) != past.points[spid].through(day) for spid, point in points.items()):
        raise Rework
    return past._replace(points=points)


def _supply_points(case: Case, spids: list[str], table: Table) -> dict[str, SupplyPoint]:
    files = case.files([("spid", spid) for spid in spids])
    return {spid: supply_point(file, table) for spid, file in zip(spids, files, strict=True)}
