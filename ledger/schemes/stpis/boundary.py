"""Appendix D: the major event day boundary."""

from collections.abc import Callable, Sequence
from datetime import date
from fractions import Fraction
from math import log
from typing import NamedTuple

from events import stpis
from ledger.core.findings import Assessment
from ledger.core.rules import Rules
from ledger.core.subjects import Case, File, Key, latest_by
from ledger.schemes.stpis import statistics
from ledger.schemes.stpis.day import days_in, days_key
from ledger.schemes.stpis.network import Year, network_of, year_key

_YEARS = 5

Files = Callable[[Sequence[Key]], list[File]]


class Boundary(NamedTuple):
    t_med: Fraction | None
    method: str
    days: int = 0
    fit: statistics.Fit | None = None
    normality: statistics.Normality | None = None

    def exceeded_by(self, saidi: Fraction | None) -> bool:
        return self.t_med is not None and saidi is not None and saidi > self.t_med


def boundary_of(year: Year, files: Files, rules: Rules) -> Boundary:
    stated, first, dnsp = year.determination, year.period.start, year.network.dnsp
    if stated and stated.t_med is not None:
        return Boundary(Fraction(stated.t_med), "set by the determination")
    history = [saidi for saidi in _history(year, files).values() if saidi > 0]  # Step 2.
    if len(history) < 2:
        return Boundary(None, "none: fewer than two days of history", len(history))
    logs = sorted(map(log, history))  # Step 3.
    multiple = stated.beta if stated and stated.beta else rules.number("major_event_day.beta", first, dnsp)
    normality = statistics.anderson_darling(logs)  # Step 4.
    normal = normality is None or normality.p_value >= rules.number("major_event_day.significance", first, dnsp)
    if normal or not rules.get(bool, "major_event_day.box_cox", first, dnsp):
        fit, method = statistics.log_normal(logs, float(multiple)), f"{multiple} beta method"
    else:
        fit, method = statistics.box_cox(logs, float(multiple)), f"{multiple} beta method, Box-Cox"
    method += "" if normal else "; the logarithms fail the normality test"
    if min(history) == max(history):  # A day that equals them must not pass for more by a float's error.
        return Boundary(history[0], method, len(logs), fit)
    return Boundary(None if fit.t_med is None else Fraction(fit.t_med), method, len(logs), fit, normality)


def assess_boundary(case: Case) -> Assessment:
    _, dnsp, label = case.key
    network = network_of(case)
    if network is None or (period := network.year_named(label)) is None:
        return Assessment()  # Its days are withdrawing their notes.
    t_med = boundary_of(Year(network, period, case.file(year_key(dnsp, period))), case.files, case.rules).t_med
    return Assessment(notes={} if t_med is None else {("t_med", dnsp, label): str(t_med)})


def _history(year: Year, files: Files) -> dict[date, Fraction]:
    """Step 1: daily SAIDI after the exclusions of 3.3(a). A stated day stands over a computed one."""
    network, years = year.network, year.network.years_before(year.period, _YEARS)
    first, last = years[0].start, years[-1].end
    stated_keys = [("daily", network.dnsp, str(number)) for number in range(first.year, last.year + 1)]
    opened = files([*(days_key(network.dnsp, each.label) for each in years), *stated_keys])
    computed = {day: each.saidi for file in opened for day, each in days_in(file).items() if each.saidi}
    stated = latest_by((each for file in opened for each in file.of(stpis.Daily)), lambda each: each.date, network.zone)
    return computed | {day: Fraction(each.saidi) for day, each in stated.items() if first <= day <= last}
