"""Appendix A: a feeder's momentary interruptions, as MAIFI and MAIFIe count them.

A subject is one feeder's 24 hours, so its work does not grow with the year. A recloser does not stop
at midnight, so an event that may go on past a subject's end is handed to the next subject.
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
from ledger.schemes.stpis.stages import MINUTE_US, Stage

_WINDOW_US = 24 * 60 * MINUTE_US  # No shorter than the most that `momentary_minutes` may be.


class _Momentary(NamedTuple):
    start_us: int
    minutes: Fraction
    customers: Fraction
    segment: str
    day: date
    year: str


class _Seen(NamedTuple):
    """What one incident did on one feeder, or the event that was handed on."""

    sustained_starts_us: list[int]
    momentaries: list[_Momentary]


_SEEN = Codec(_Seen)


def notes(stages: Sequence[Stage], network: Network, day: date, rules: Rules) -> dict[Key, str]:
    """From an incident's counted stages to their feeders."""
    seen: defaultdict[Key, _Seen] = defaultdict(lambda: _Seen([], []))
    dnsp, year = network.dnsp, network.year(day).label
    for stage in stages:
        if stage.feeder and stage.kind == "sustained":
            span_us = _span_us(rules, day, dnsp)
            for key in {_key(dnsp, stage.feeder, stage.start_us + shift) for shift in (-span_us, 0, span_us)}:
                seen[key].sustained_starts_us.append(stage.start_us)
        elif stage.feeder and not stage.reinterruption:
            momentary = _Momentary(stage.start_us, stage.minutes, stage.customers, stage.segment, day, year)
            seen[_key(dnsp, stage.feeder, stage.start_us)].momentaries.append(momentary)
    return {key: _SEEN.dump(each) for key, each in seen.items()}


def assess_recloses(case: Case) -> Assessment:
    _, dnsp, feeder, window = case.key
    seen, found = list(map(_SEEN.load, case.own.notes.values())), Assessment()
    sustained = sorted(start_us for each in seen for start_us in each.sustained_starts_us)
    apart = [
        momentary
        for momentary in sorted(momentary for each in seen for momentary in each.momentaries)
        if not _near(momentary.start_us, sustained, _span_us(case.rules, momentary.day, dnsp))
    ]
    events, next_us = list(_events(apart, case.rules, dnsp)), (int(window) + 1) * _WINDOW_US
    if events and _ends_by_us(events[-1], case.rules, dnsp) > next_us:
        found.notes[_key(dnsp, feeder, next_us)] = _SEEN.dump(_Seen([], events.pop()))
    days: defaultdict[Key, defaultdict[str, Totals]] = defaultdict(lambda: defaultdict(Totals))
    for event in events:
        for each in event:
            days[day_key(dnsp, each.year, each.day)][each.segment] += Totals(momentary=each.customers)
        first, largest = event[0], max(event, key=lambda each: each.customers)
        days[day_key(dnsp, first.year, first.day)][largest.segment] += Totals(momentary_events=largest.customers)
    found.notes |= {key: TOTALS.dump(dict(totals)) for key, totals in days.items()}
    return found


def _key(dnsp: str, feeder: str, moment_us: int | Fraction) -> Key:
    return ("recloses", dnsp, feeder, str(moment_us // _WINDOW_US))


def _near(start_us: int, sustained: Sequence[int], span_us: Fraction) -> bool:
    index = bisect_left(sustained, start_us - span_us)
    return index < len(sustained) and sustained[index] <= start_us + span_us


def _events(momentaries: Sequence[_Momentary], rules: Rules, dnsp: str) -> Iterator[list[_Momentary]]:
    """A Momentary Interruption Event: those that end within 3 minutes of the first one's start."""
    event: list[_Momentary] = []
    for each in momentaries:
        if event and each.start_us + each.minutes * MINUTE_US > _ends_by_us(event, rules, dnsp):
            yield event
            event = []
        event.append(each)
    if event:
        yield event


def _ends_by_us(event: Sequence[_Momentary], rules: Rules, dnsp: str) -> Fraction:
    return event[0].start_us + _span_us(rules, event[0].day, dnsp)


def _span_us(rules: Rules, day: date, dnsp: str) -> Fraction:
    return Fraction(rules.number("momentary_minutes", day, dnsp)) * MINUTE_US
