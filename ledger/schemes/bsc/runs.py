"""3.2 to 3.4 and 3.6.2: the charges on a Supplier's runs of one type, in one GSP Group and month."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from events import bsc
from ledger.core.books import Books
from ledger.core.codec import Codec
from ledger.core.findings import Assessment, Charge, Findings, Fold, Remark
from ledger.core.money import to_minor
from ledger.core.periods import Period, month_of
from ledger.core.prose import counted, day_text, number_text
from ledger.core.subjects import Case, Key, Rework, Unread
from ledger.schemes.bsc import indexation, price, repeats
from ledger.schemes.bsc.annex import exact_pounds, mwh, named_month
from ledger.schemes.bsc.classes import F_AND_G, SERIALS
from ledger.schemes.bsc.indexation import Index
from ledger.schemes.bsc.levels import SUMS, Energy, Sums, measure
from ledger.schemes.bsc.menu import Menu, menu_of
from ledger.schemes.bsc.mhhs import pot_name
from ledger.schemes.bsc.price import Quote

_CLAUSES = {"SP08a": "Annex S-1 3.2", "SP08b": "Annex S-1 3.3", "SP08c": "Annex S-1 3.4"}
_PARTS = {"SP08a": ["SP08a"], "SP08b": ["SP08b"], "SP08c": ["SP08c", F_AND_G]}
_UNDEFINED = Codec(dict[str, date])


def subject_of(run: bsc.Run) -> Key:
    return ("runs", month_of(run.run_date).label, run.gsp, run.supplier, run.run)


def assess_runs(case: Case) -> Assessment:
    _, label, gsp, supplier, run_type = case.key
    month = named_month(label)
    # Were these first asked for when a charge needs them, the sums would be done again once they were loaded.
    if unread := [key for key in (*indexation.files_for(month), price.file_for(month)) if key not in case.loaded]:
        raise Unread(unread)
    menu, superseded = menu_of(case.rules, month, supplier, run_type), repeats.superseded(case.own)
    sums = SUMS.load(case.carried) if case.carried else Sums(superseded=superseded)
    if sums.superseded != superseded:
        raise Rework
    runs = [run for run in case.own.of(bsc.Run) if run.id not in superseded]
    for run in runs:
        sums.add(run, menu)
    text = sums.text()
    found = Assessment(remarks=list(sums.remarks), fold=Fold(text, Findings()))
    if sums.event:
        found.notes["measured", label, gsp] = text
    if sums.undefined:
        found.notes["undefined", label] = _UNDEFINED.dump(sums.undefined)
    charging = _Charging(case, menu, gsp, sums, () if case.carried else runs)
    charging.serials(found)
    charging.segments(found)
    return found


def undefined_classes(month: Period, books: Books) -> list[str]:
    """What a month's runs wait for: each parameter once, however many runs need it."""
    first: dict[str, date] = {}
    for note in books.file(("undefined", month.label)).notes.values():
        for name, day in _UNDEFINED.load(note).items():
            first[name] = min(day, first.get(name, day))
    return [f"runs wait for a class to be defined: set {name} from {day}" for name, day in sorted(first.items())]


def chargeable_mwh(part: str, energy: Energy, level: Decimal | None) -> Decimal:
    """SCMWh = energy × p / 100: for each day of SP08a (3.2.2), and for the month of the others (3.3.2, 3.4.2)."""
    if part == "SP08a" or level is None:
        return energy.daily_chargeable
    return (energy.total * energy.shortfall(level, 2)).scaleb(-2)


class _Charging:
    """`runs` are all of the month's, to be listed in an explanation, or none if only the sums are at hand.

    Its charges refer to it, so it must not hold them: such a cycle would keep a batch's runs in memory after it.
    """

    def __init__(self, case: Case, menu: Menu, gsp: str, sums: Sums, runs: Sequence[bsc.Run]) -> None:
        self.case, self.menu, self.gsp, self.sums, self.runs = case, menu, gsp, sums, runs

    def serials(self, found: Assessment) -> None:
        menu, month, sums = self.menu, self.menu.month, self.sums.counted
        for serial, names in _PARTS.items():
            parts = [part for part in names if part in sums and menu[part].rate]
            chargeable = parts and sum(chargeable_mwh(part, sums[part], menu[part].level) for part in parts)
            if not chargeable or not (rate := menu[parts[0]].rate):
                continue
            if not (index := indexation.index_for(month, menu.rules, self.case.file)):
                indexation.await_index(found, month, self.gsp, self.sums.event)
                return
            amount, day = to_minor(chargeable * index.adjusted(rate)), max(sums[part].last_fault for part in parts)
            why = partial(self._why_serial, parts, chargeable, rate, index)
            found.charges.append(
                Charge("", serial, menu.supplier, bsc.PAB, amount, day, month.label, _CLAUSES[serial], why, self.gsp)
            )

    def segments(self, found: Assessment) -> None:
        menu, month, quote = self.menu, self.menu.month, None
        for segment, energy in self.sums.counted.items():
            if segment in SERIALS or not energy.estimated or not (rate := menu[segment].rate):
                continue
            quote = quote or price.quote_for(month, self.case, found)
            if quote.price is None:
                found.remarks.append(Remark("waiting", self.sums.event, quote.missing(month)))
                return
            per_mwh = (rate * quote.price).scaleb(-2)
            found.charges.append(
                Charge(
                    segment,
                    menu[segment].measure,
                    menu.supplier,
                    bsc.PAB,
                    to_minor(energy.estimated * per_mwh),
                    energy.last_fault,
                    month.label,
                    "Annex S-1 3.6.2",
                    partial(self._why_segment, segment, rate, quote, per_mwh),
                    pot_name(self.gsp, segment, menu.run),
                )
            )

    def _why_serial(self, parts: Sequence[str], chargeable: Decimal, rate: Decimal, index: Index) -> list[str]:
        lines = []
        for part in parts:
            energy, level = self.sums.counted[part], self.menu[part].level or Decimal(0)
            lines += [self._heading(part), *self._days(part)]
            if part == "SP08a":
                lines.append(f"Below {number_text(level)}% on {counted(energy.days_missed, 'day')}")
            else:
                lines.append(f"{_share(energy, 'actual')}, against {number_text(level)}%: {_short(energy, level, 2)}")
        return [
            *lines,
            f"{mwh(chargeable)} chargeable at {exact_pounds(index.adjusted(rate))}",
            f"Rate: {index.working(rate)}",
        ]

    def _why_segment(self, segment: str, rate: Decimal, quote: Quote, per_mwh: Decimal) -> list[str]:
        energy = self.sums.counted[segment]
        return [
            self._heading(segment),
            *self._days(segment),
            f"{mwh(energy.estimated)} Limited, of {mwh(energy.total)}, chargeable at {exact_pounds(per_mwh)}",
            f"Rate: {number_text(rate)}% of {quote.text()}",
        ]

    def _heading(self, part: str) -> str:
        what = part if part in SERIALS else f"The {part} segment"
        days = counted(self.sums.counted[part].days, "Settlement Day")
        left_out = self.sums.suspended.get(part)
        suspended = f"; {left_out.days} more left out by a suspension" if left_out else ""
        return f"{what} in GSP Group {self.gsp}: {self.menu.run} runs in {self.menu.month.label} for {days}{suspended}"

    def _days(self, part: str) -> Iterator[str]:
        item = self.menu[part]
        for run in sorted(self.runs, key=lambda run: run.settlement_date):
            parts, undefined = measure(run, self.menu)
            if undefined or part not in parts or self.menu.rules.suspended(item.measure, run.supplier, run.run_date):
                continue
            energy = parts[part]
            text = _share(energy, "on AAs" if part == "SP08a" else "actual" if part in SERIALS else "Accurate")
            if energy.days_missed and item.level:
                text += f": {_short(energy, item.level, 1)}"
            yield f"  {day_text(run.settlement_date)}: {text} (event {run.id})"


def _share(energy: Energy, quality: str) -> str:
    return f"{number_text(energy.actual)} of {mwh(energy.total)} {quality}, {number_text(energy.percent, 4)}%"


def _short(energy: Energy, level: Decimal, places: int) -> str:
    p = energy.shortfall(level, places)
    return f"p = {p}, {mwh(energy.total * p / 100)}"
