"""A meter's standing data over time: its own, or else what it inherits through swaps."""

from collections.abc import Sequence
from datetime import date

from msgspec import Struct, structs

from events import cma
from ledger.core.subjects import Case, File, latest_by
from ledger.schemes.cma.table import LONDON


class Standing(Struct, frozen=True, array_like=True):
    start: date
    spid: str | None
    treatment: str
    frequency: str
    domestic: bool

    @property
    def measured(self) -> bool:
        return self.treatment in cma.MEASURED_TREATMENTS


def standing_on(history: Sequence[Standing], day: date) -> Standing | None:
    for standing in reversed(history):
        if standing.start <= day:
            return standing
    return None


def statements(file: File) -> list[cma.Meter]:
    """The meter's own standing data, in order."""
    by_start = latest_by(file.of(cma.Meter), lambda each: each.effective or date.min, LONDON)
    return [by_start[start] for start in sorted(by_start)]


def history(
    case: Case, meter: str, file: File, stated: list[cma.Meter], successors: frozenset[str] = frozenset()
) -> tuple[Standing, ...]:
    own = [
        Standing(each.effective or date.min, each.spid, each.treatment, each.frequency, each.domestic)
        for each in stated
    ]
    until = own[0].start if own else date.max
    if until == date.min:
        return tuple(own)
    inherited: list[Standing] = []
    swaps = [swap for swap in file.of(cma.MeterSwap) if swap.new_meter == meter and swap.meter not in successors]
    for swap in sorted(swaps, key=lambda swap: (swap.effective, swap.precedence(LONDON))):
        start = swap.effective if inherited else date.min
        if start < until:
            old = case.extract(("meter", swap.meter), "cma.meter", "T017.0")
            before = history(case, swap.meter, old, statements(old), successors | {meter})
            if standing := standing_on(before, swap.effective):
                inherited.append(structs.replace(standing, start=start))
    return (*inherited, *own)
