"""A customer's year: the GSLs for the frequency and the total duration of interruptions.

A large network has a million of these, nearly all owed nothing. So the subject holds only short notes,
reads no other file, and is dismissed on whole numbers where it can be.
"""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from ledger.core.findings import Assessment, Charge
from ledger.core.prose import counted, day_text, listed
from ledger.core.subjects import Case, Key
from ledger.schemes.stpis import gsl

_MOST_LISTED = 20


class _Outage(NamedTuple):
    start_us: int
    day: date
    minutes: Fraction
    sustained: bool
    group: str
    segment: str
    minutes_at_most: int


def note(day: date, start_us: int, minutes: Fraction, sustained: bool, group: str | None, segment: str) -> str:
    return f"{start_us:x}\t{day.toordinal():x}\t{minutes}\t{sustained:d}\t{group or ''}\t{segment}"


@lru_cache(maxsize=65_536)  # All the customers of an incident hold the same text.
def _read(note: str) -> _Outage:
    start_us, day, minutes, sustained, group, segment = note.split("\t")
    exact = Fraction(minutes)
    return _Outage(
        int(start_us, 16), date.fromordinal(int(day, 16)), exact, sustained == "1", group, segment, ceil(exact)
    )


def assess_customer(case: Case) -> Assessment:
    outages = list(map(_read, case.own.notes.values()))
    last = max(outages)  # Its segment picks the thresholds.
    terms = gsl.terms(case.rules, case.key[1], last.day, last.group, last.segment)
    if len(outages) <= terms.interruptions and sum([each.minutes_at_most for each in outages]) <= terms.safe_minutes:
        return Assessment()
    history = sorted(zip(outages, case.own.notes, strict=True))
    payments = (_frequency(case, history, terms), _total_duration(case, history, terms))
    return Assessment(charges=[payment for payment in payments if payment])


def _frequency(case: Case, history: Sequence[tuple[_Outage, Key]], terms: gsl.Terms) -> Charge | None:
    """Once a year, dated by the interruption that exceeded the threshold."""
    _, dnsp, year, nmi = case.key
    sustained = [each for each in history if each[0].sustained][: terms.interruptions + 1]
    if len(sustained) <= terms.interruptions:
        return None

    def why() -> list[str]:
        return [
            f"{counted(len(sustained), 'unplanned sustained interruption')} in {year}, "
            f"{terms.interruptions} allowed for {terms.group or terms.segment} customers",
            _listed(sustained),
        ]

    then = gsl.terms(case.rules, dnsp, sustained[-1][0].day, terms.group, terms.segment)
    return then.payment("frequency", "", nmi, then.amount_minor("frequency.amount"), year, why)


def _total_duration(case: Case, history: Sequence[tuple[_Outage, Key]], terms: gsl.Terms) -> Charge | None:
    """The highest level reached, dated by the interruption that reached it. A suspension takes no lower one back."""
    _, dnsp, year, nmi = case.key
    totals = list(accumulate(outage.minutes for outage, _ in history))
    reached = [
        (level, index)
        for level in terms.levels
        if (index := bisect_right(totals, level.minutes)) < len(totals)
        and not case.rules.suspended("GSL-total-duration", dnsp, history[index][0].day)
    ]
    if not reached:
        return None
    level, index = reached[-1]

    def why() -> list[str]:
        return [
            f"{gsl.hours_text(totals[index])} of unplanned interruptions in {year}, "
            f"over the {gsl.hours_text(level.minutes)} of {level.name.replace('_', ' ')}",
            _listed(history[: index + 1]),
        ]

    then = gsl.terms(case.rules, dnsp, history[index][0].day, terms.group, terms.segment)
    priced = then if level in then.levels else terms  # The level may have been added since.
    amount_minor = priced.amount_minor(f"total_duration.{level.name}.amount")
    return then.payment("total-duration", level.name, nmi, amount_minor, year, why)


def _listed(history: Sequence[tuple[_Outage, Key]]) -> str:
    return listed(
        [
            f"{gsl.hours_text(outage.minutes)} on {day_text(outage.day)} "
            f"({'incident' if kind == 'incident' else 'event'} {name})"
            for outage, (kind, _, name) in history
        ],
        _MOST_LISTED,
    )
