"""Appendix A: a feeder's momentary interruptions in a year, as MAIFI and MAIFIe count them.

They are judged by feeder and not by day, as a recloser does not stop at midnight.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from ledger.core.codec import Codec
from ledger.core.findings import Assessment
from ledger.core.rules import Rules
from ledger.core.subjects import Case, Key
from ledger.schemes.stpis.day import TOTALS, Totals, day_key
from ledger.schemes.stpis.network import Network
from ledger.schemes.stpis.stages import MINUTE_US, Stage, local_time


class _Momentary(NamedTuple):
    start_us: int
    minutes: Fraction
    customers: Fraction
    segment: str
    day: date


class _Seen(NamedTuple):
    """What one incident did on one feeder."""

    sustained_starts_us: list[int]
    momentaries: list[_Momentary]


_SEEN = Codec(_Seen)


def notes(stages: Sequence[Stage], network: Network, day: date, rules: Rules) -> dict[Key, str]:
    """From an incident's counted stages to their feeders."""
    seen: defaultdict[tuple[str, str], _Seen] = defaultdict(lambda: _Seen([], []))
    for stage in stages:
        if stage.feeder and stage.kind == "sustained":
            span_us = int(_span_us(rules, day, network.dnsp))  # It may reach into another year.
            near = [local_time(stage.start_us + shift, network.zone).date() for shift in (-span_us, span_us)]
            for year in {network.year(each).label for each in (day, *near)}:
                seen[year, stage.feeder].sustained_starts_us.append(stage.start_us)
        elif stage.feeder and not stage.reinterruption:
            momentary = _Momentary(stage.start_us, stage.minutes, stage.customers, stage.segment, day)
            seen[network.year(day).label, stage.feeder].momentaries.append(momentary)
    return {("recloses", network.dnsp, *where): _SEEN.dump(each) for where, each in seen.items()}


def assess_recloses(case: Case) -> Assessment:
    _, dnsp, year, _ = case.key
    seen = list(map(_SEEN.load, case.own.notes.values()))
    sustained = sorted(start_us for each in seen for start_us in each.sustained_starts_us)
    apart = [
        momentary
        for momentary in sorted(momentary for each in seen for momentary in each.momentaries)
        if not _near(momentary.start_us, sustained, _span_us(case.rules, momentary.day, dnsp))
    ]
    days: defaultdict[date, defaultdict[str, Totals]] = defaultdict(lambda: defaultdict(Totals))
    for event in _events(apart, case.rules, dnsp):
        for each in event:
            days[each.day][each.segment] += Totals(momentary=each.customers)
        largest = max(event, key=lambda each: each.customers)
        days[event[0].day][largest.segment] += Totals(momentary_events=largest.customers)
    return Assessment(notes={day_key(dnsp, year, day): TOTALS.dump(dict(totals)) for day, totals in days.items()})


def _near(start_us: int, sustained: Sequence[int], span_us: Fraction) -> bool:
    index = bisect_left(sustained, start_us - span_us)
    return index < len(sustained) and sustained[index] <= start_us + span_us


def _events(momentaries: Sequence[_Momentary], rules: Rules, dnsp: str) -> Iterator[list[_Momentary]]:
    """A Momentary Interruption Event: those that end within 3 minutes of the first one's start."""
    event: list[_Momentary] = []
    for each in momentaries:
        if event and each.start_us + each.minutes * MINUTE_US > event[0].start_us + _span_us(rules, event[0].day, dnsp):
            yield event
            event = []
        event.append(each)
    if event:
        yield event


def _span_us(rules: Rules, day: date, dnsp: str) -> Fraction:
    return Fraction(rules.number("momentary_minutes", day, dnsp)) * MINUTE_US
