"""Section 2: a month's levels against their standards, for each Supplier and GSP Group, charged or not."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from ledger.core.books import Books
from ledger.core.money import rounded
from ledger.core.periods import Period, month_named
from ledger.core.reports import Cell, Level
from ledger.schemes.bsc.annex import LONDON, MEASURED_RUNS, calendar
from ledger.schemes.bsc.classes import F_AND_G, SERIALS
from ledger.schemes.bsc.levels import SP09, Defaults, Energy, Reported, reported
from ledger.schemes.bsc.logs import days_allowed
from ledger.schemes.bsc.menu import Menu, menu_of

_COLUMNS = dict.fromkeys(("gsp", "run", "standard", "met", "days", "days_missed", "mwh"))


def performance(label: str, books: Books) -> list[Level]:
    month = month_named(label)
    levels = [level for each in reported(books, label) for level in _of_runs(each, month, books)]
    return sorted([*levels, *_of_logs(month, books)], key=_in_order)


def _of_runs(runs: Reported, month: Period, books: Books) -> Iterator[Level]:
    sums, menu = runs.sums(), menu_of(books.rules, month, runs.supplier, runs.run)
    for part, energy in sums.measured().items():
        yield _of_energy(runs, part, energy, menu[part].level)
    for form, defaults in sums.defaults.items():
        yield _of_defaults(runs, form, defaults, menu)


def _of_energy(runs: Reported, part: str, energy: Energy, standard: Decimal | None) -> Level:
    """SP08a must be met on each day, and the others over the month."""
    daily = part == "SP08a" and standard is not None
    return _level(
        runs.supplier,
        "SP08c-FG" if part == F_AND_G else part if part in SERIALS else f"MHHS-{part}",
        rounded(energy.percent, 2),
        None if standard is None else not energy.days_missed if daily else energy.reaches(standard),
        gsp=runs.gsp,
        run=runs.run,
        standard=standard,
        days=energy.days,
        days_missed=energy.days_missed if daily else None,
        mwh=rounded(energy.total, 3),
    )


def _of_defaults(runs: Reported, form: str, worst: Defaults, menu: Menu) -> Level:
    return _level(
        runs.supplier,
        form,
        rounded(Fraction(100 * worst.on_default, worst.meters), 4) if form == SP09 else worst.on_default,
        not worst.days_missed,
        gsp=runs.gsp,
        run=runs.run,
        standard=menu.default_eac_percent if form == SP09 else menu.default_eac_count,
        days=worst.days,
        days_missed=worst.days_missed,
    )


def _of_logs(month: Period, books: Books) -> Iterator[Level]:
    """The Business Days from the month's end to its log or, without one, to the clock."""
    for (_, _, gsp, supplier), received in books.file(("logs", month.label)).notes.items():
        until = date.fromisoformat(received) if received else books.clock.today(LONDON)
        taken = max(calendar(books.rules, supplier).between(month.end, until), 0)
        allowed = days_allowed(books.rules, month, supplier)
        met = False if taken > allowed else True if received else None
        yield _level(supplier, "SP02", taken, met, gsp=gsp, standard=allowed, days_missed=max(taken - allowed, 0))


def _level(supplier: str, measure: str, value: int | Decimal, met: bool | None, **details: Cell) -> Level:
    return Level(supplier, measure, value, {**_COLUMNS, **details, "met": {True: "yes", False: "no", None: None}[met]})


def _in_order(level: Level) -> tuple[str, str, bool, str, int]:
    run = level.details["run"]
    place = MEASURED_RUNS.index(run) if run else 0
    return level.party, str(level.details["gsp"]), level.measure.startswith("MHHS"), level.measure, place
