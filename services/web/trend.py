"""A party's charges by month and measure, summed by the database."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ledger.core.money import money
from ledger.core.periods import Period, month_named, month_of
from ledger.core.scheme import Scheme
from ledger.engine.session import View
from ledger.store.journal import ACCRUED
from services.web.charts import Axis, Chart, Tick, Tone, linear_axis

_MOST_MONTHS = 24
_FEWEST_MONTHS = 6
_TONES: Sequence[Tone] = ("first", "second", "third", "fourth")


class Sum(NamedTuple):
    month: str
    measure: str
    pays: bool
    amount_minor: int


def monthly_sums(view: View, scheme: Scheme, party: str) -> list[Sum]:
    rows = view.tx.run(
        "SELECT substr(date, 1, 7), measure, payer = ?, SUM(amount_minor) FROM charges"
        " WHERE scheme = ? AND book = ? AND ? IN (payer, payee) GROUP BY 1, 2, 3",
        *(party, scheme.name, ACCRUED, party),
    )
    return [Sum(month, measure, bool(pays), int(amount)) for month, measure, pays, amount in rows]


def trend_chart(sums: Sequence[Sum], currency: str) -> Chart | None:
    """The costliest measures each have a colour. What is paid to the party hangs below the line."""
    if not sums:
        return None
    months = _months(month_named(min(sums).month), month_named(max(sums).month))
    sums = [each for each in sums if each.month >= months[0].label]
    stacks, key = _stacks(sums)
    reach = [sum(each for each in stack.values() if each * sign > 0) for stack in stacks.values() for sign in (1, -1)]
    every = 1 if len(months) <= 12 else 2
    ticks = [Tick(index + 0.5, f"{month.start:%b %y}") for index, month in enumerate(months)][::every]
    paid, received = (sum(each.amount_minor for each in sums if each.pays is pays) for pays in (True, False))
    summary = f"{money(paid, currency)} charged" + (f" and {money(received, currency)} paid to it" if received else "")
    chart = Chart(
        "Charges by month, before caps",
        f"{summary}, from {months[0].start:%B %Y} to {months[-1].start:%B %Y}",
        Axis(0, len(months), ticks),
        linear_axis([0, *reach], lambda minor: _brief(int(minor), currency)),
        key,
    )
    for index, month in enumerate(months):
        ends = {True: 0, False: 0}
        for tone, name in key.items():
            if amount := stacks[month.label][tone]:
                start, ends[amount > 0] = ends[amount > 0], ends[amount > 0] + amount
                title = f"{month.start:%B %Y}, {name}: {money(abs(amount), currency)}"
                chart.bar((index + 0.15, index + 0.85), (start, start + amount), tone, title)
    return chart


def _stacks(sums: Sequence[Sum]) -> tuple[defaultdict[str, Counter[Tone]], dict[Tone, str]]:
    by_measure: Counter[str] = Counter()
    for each in sums:
        by_measure[each.measure] += abs(each.amount_minor) if each.pays else 0
    tones = {measure: tone for (measure, _), tone in zip((+by_measure).most_common(), _TONES, strict=False)}
    names: dict[Tone, str] = {tone: measure for measure, tone in tones.items()}
    names |= {"rest": "Other measures", "good": "Paid to it"}
    stacks: defaultdict[str, Counter[Tone]] = defaultdict(Counter)
    for month, measure, pays, amount_minor in sums:
        stacks[month][tones.get(measure, "rest") if pays else "good"] += amount_minor if pays else -amount_minor
    return stacks, {tone: name for tone, name in names.items() if any(tone in stack for stack in stacks.values())}


def _months(first: Period, last: Period) -> list[Period]:
    months = [last]
    while len(months) < _FEWEST_MONTHS or (months[0].start > first.start and len(months) < _MOST_MONTHS):
        months.insert(0, month_of(months[0].day_before))
    return months


def _brief(amount_minor: int, currency: str) -> str:
    """Such as £50k. Ticks are round numbers, so nothing is lost."""
    suffix, scale = next(((s, n) for s, n in (("m", 10**6), ("k", 10**3)) if abs(amount_minor) >= 100 * n), ("", 1))
    return money(amount_minor // scale, currency).rstrip("0").removesuffix(".") + suffix
