"""Section 2: what a Supplier's runs of one type add up to, in one GSP Group and month.

Only exact sums and extremes are kept, so the result is the same in whatever order the runs are added.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from events import bsc
from ledger.core.books import Books
from ledger.core.codec import Codec
from ledger.core.findings import Remark
from ledger.core.prose import listed
from ledger.schemes.bsc.annex import MEASURED_RUNS
from ledger.schemes.bsc.classes import Undefined, table_of
from ledger.schemes.bsc.menu import Menu

SP09, SP09_COUNT = "SP09", "SP09-count"

_ZERO = Decimal(0)


class Energy(NamedTuple):
    """In MWh, over some Settlement Days. For MHHS, actual is Accurate and estimated is Limited."""

    actual: Decimal = _ZERO  # A_HZ
    estimated: Decimal = _ZERO  # E_HZ
    days: int = 0
    days_missed: int = 0  # For SP08a, which is judged day by day.
    daily_chargeable: Decimal = _ZERO  # Its SCMWh, summed.
    last_fault: date = date.min  # The latest run date that can have added to a charge.

    @property
    def total(self) -> Decimal:
        return self.actual + self.estimated

    @property
    def percent(self) -> Fraction:
        (actual, per), (total, total_per) = self.actual.as_integer_ratio(), self.total.as_integer_ratio()
        return Fraction(100 * actual * total_per, total * per)

    def reaches(self, level: Decimal) -> bool:
        return 100 * self.actual >= level * self.total

    def shortfall(self, level: Decimal, places: int) -> Decimal:
        """p: the percentage points by which the level was not met, rounded half up by an exact division."""
        total = self.total
        short = level * total - 100 * self.actual
        return ((2 * short.scaleb(places) + total) // (2 * total)).scaleb(-places) if short > 0 else _ZERO

    def plus(self, other: "Energy") -> "Energy":
        return Energy(
            self.actual + other.actual,
            self.estimated + other.estimated,
            self.days + other.days,
            self.days_missed + other.days_missed,
            self.daily_chargeable + other.daily_chargeable,
            max(self.last_fault, other.last_fault),
        )


class Defaults(NamedTuple):
    """SP09 in one of its forms, with the meters of the worst day."""

    on_default: int
    meters: int
    days: int
    days_missed: int


@dataclass(slots=True)
class Sums:
    counted: dict[str, Energy] = field(default_factory=dict)  # By part.
    suspended: dict[str, Energy] = field(default_factory=dict)  # Measured, and not charged (1.4).
    defaults: dict[str, Defaults] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    undefined: dict[str, date] = field(default_factory=dict)  # Parameters, and the first day that needs each.
    superseded: list[str] = field(default_factory=list)
    event: str = ""  # The greatest id among the runs, for a remark about them all.

    def add(self, run: bsc.Run, menu: Menu) -> None:
        self.event = max(self.event, run.id)
        if run.run not in MEASURED_RUNS:
            return
        parts, undefined = measure(run, menu)
        if undefined:
            self._wait(run, sorted(set(undefined)))
            return
        rules = menu.rules
        for part, energy in parts.items():
            suspended = rules.suspensions and rules.suspended(menu[part].measure, run.supplier, run.run_date)
            sums = self.suspended if suspended else self.counted
            sums[part] = sums[part].plus(energy) if part in sums else energy
        self._add_defaults(run, menu)

    def measured(self) -> dict[str, Energy]:
        parts = dict(self.counted)
        for part, energy in self.suspended.items():
            parts[part] = parts.get(part, Energy()).plus(energy)
        return parts

    def text(self) -> str:
        self.counted, self.suspended = dict(sorted(self.counted.items())), dict(sorted(self.suspended.items()))
        self.defaults, self.undefined = dict(sorted(self.defaults.items())), dict(sorted(self.undefined.items()))
        self.remarks.sort()
        return SUMS.dump(self)

    def _wait(self, run: bsc.Run, parameters: list[str]) -> None:
        day = run.settlement_date
        self.remarks.append(Remark("waiting", run.id, f"a class is not defined on {day}: set {listed(parameters)}"))
        for name in parameters:
            self.undefined[name] = min(day, self.undefined.get(name, day))

    def _add_defaults(self, run: bsc.Run, menu: Menu) -> None:
        on_default, meters = run.default_eac_meters, run.nhh_meters
        if on_default is None:
            return
        if meters is None or on_default > meters:
            reason = "SP09 is not measured, as nhh_meters is missing or is less than default_eac_meters"
            self.remarks.append(Remark("flagged", run.id, reason))
            return
        if meters < menu.counted_below or not meters:  # 2.3.2
            form, missed = SP09_COUNT, on_default > (menu.default_eac_count or 0)
        else:  # 2.3.1
            form, missed = SP09, 100 * on_default > (menu.default_eac_percent or 0) * meters
        was = self.defaults.get(form) or Defaults(on_default, meters, 0, 0)
        lead = on_default * was.meters - was.on_default * meters if form == SP09 else on_default - was.on_default
        worst = (on_default, meters) if (lead, meters) > (0, was.meters) else was[:2]
        self.defaults[form] = Defaults(*worst, was.days + 1, was.days_missed + missed)


SUMS = Codec(Sums)


def measure(run: bsc.Run, menu: Menu) -> tuple[dict[str, Energy], list[str]]:
    """One run's energy by part, and the parameters that its classes lack."""
    table = table_of(menu.rules, run.settlement_date, run.run)
    volumes: dict[str, list[Decimal]] = {}
    undefined = []
    for id, volume in run.volumes.items():
        try:
            if (counted := table[id]) and volume:
                volumes.setdefault(counted.part, [_ZERO, _ZERO])[not counted.actual] += volume
        except Undefined as fault:
            undefined.append(str(fault))
    parts = {}
    for part, (actual, estimated) in volumes.items():
        energy = Energy(actual, estimated, 1, 0, _ZERO, run.run_date if estimated and part != "SP08a" else date.min)
        if part == "SP08a" and (level := menu[part].level) is not None and not energy.reaches(level):
            chargeable = (energy.total * energy.shortfall(level, 1)).scaleb(-2)  # 3.2.2
            energy = Energy(actual, estimated, 1, 1, chargeable, run.run_date)
        parts[part] = energy
    return parts, undefined


class Reported(NamedTuple):
    """The note of one subject's Sums, which is read only if it is wanted."""

    gsp: str
    supplier: str
    run: str
    text: str

    def sums(self) -> Sums:
        return SUMS.load(self.text)


def reported(books: Books, month: str) -> Iterator[Reported]:
    for file in books.files(("measured", month)).values():
        for (_, _, gsp, supplier, run), text in file.notes.items():
            yield Reported(gsp, supplier, run, text)
