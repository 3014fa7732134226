"""Each network's daily SAIDI against the major event day boundary, and its indices against their targets."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from ledger.core.books import Books
from ledger.core.periods import Period
from ledger.core.prose import counted, day_text, listed, number_text
from ledger.core.reports import Level
from ledger.schemes.stpis.actuals import Actuals
from ledger.schemes.stpis.close import years_named
from ledger.schemes.stpis.s_factor import SFactor, Term
from services.web.charts import Axis, Chart, Tick, Tone, logarithmic_axis, meter
from services.web.schemes import Exhibit, Gauge

_NAMES = {"saidi": "SAIDI", "saifi": "SAIFI", "maifi": "MAIFI", "maifie": "MAIFIe"}


def exhibits(period: str, levels: Sequence[Level], books: Books) -> Iterator[Exhibit]:
    for actuals in years_named(period, None, books):
        if actuals.empty:
            continue
        factor, dnsp = SFactor(actuals), actuals.network.dnsp
        own = {level.measure: level.value for level in levels if level.party == dnsp}
        running = books.clock.today(actuals.network.zone) < actuals.period.end
        figures = [
            (name, f"{number_text(value, 3)}{unit}")
            for name, measure, unit in (
                ("S-factor so far" if running else "S-factor", "s_factor", "%"),
                ("S-factor at this pace", "s_factor.projected", "%"),
                ("Network SAIDI", "saidi", " min"),
                ("Network SAIFI", "saifi", ""),
                ("Major event days", "major_event_days", ""),
            )
            if (value := own.get(measure)) is not None
        ]
        title = "The year so far, against the whole year's targets" if running else "Reliability and service"
        charts = [_daily_saidi(actuals)] if actuals.days else []
        yield Exhibit(dnsp, title, figures, charts, [_gauge(term, factor, running) for term in factor.terms])


def _daily_saidi(actuals: Actuals) -> Chart:
    """On a logarithmic scale, as the boundary is worked out from logarithms, and a storm would flatten the rest."""
    year, boundary, major = actuals.period, actuals.boundary.t_med, actuals.major_event_days
    daily = {day: each.saidi for day, each in actuals.days.items() if each.saidi}
    if boundary is None:
        summary = "There is no boundary yet: it needs a determination's figure, or the SAIDI of earlier years"
    else:
        days = listed(list(map(day_text, major)))
        above = f"{counted(len(major), 'day')} above it: {days}" if major else "no day is above it"
        summary = f"The boundary is {number_text(Fraction(boundary), 3)} minutes; {above}"
    chart = Chart(
        "Daily SAIDI, in minutes on a logarithmic scale",
        summary,
        Axis(
            0, _place(year.day_after, year), [Tick(_place(m.start, year) + 15, f"{m.start:%b}") for m in year.months()]
        ),
        logarithmic_axis([*daily.values(), boundary or 0], lambda minutes: f"{minutes:,f}"),
        {"first": "Counted", "bad": "Major event day, left out", "near": "Boundary"},
    )
    for day, saidi in daily.items():
        tone: Tone = "bad" if day in major else "first"
        title, left = f"{day_text(day)}: {number_text(saidi, 3)} minutes", _place(day, year)
        chart.bar((left + 0.1, left + 0.9), (chart.y.low, saidi), tone, title)
        if day in major:
            chart.dot(left + 0.5, saidi, tone, title)
    if boundary is not None:
        chart.line([(chart.x.low, boundary), (chart.x.high, boundary)], "near", dashed=True)
    return chart


def _place(day: date, year: Period) -> int:
    return (day - year.start).days


def _gauge(term: Term, factor: SFactor, running: bool) -> Gauge:
    kind, _, segment = term.name.partition(".")
    name = " ".join(filter(None, (_NAMES.get(kind, kind.capitalize()), segment.replace("_", " "))))
    unit = "%" if term.service else " min" if kind == "saidi" else ""
    target = f"{number_text(term.target, 3)}{unit}"
    if term.actual is None:
        return Gauge(name, "None yet", target, None)
    # An index only grows, so while the year runs one that is within its target may yet pass it.
    worse = term.actual < term.target if term.service else term.actual > term.target
    tone: Tone = "bad" if worse else "first" if running else "good"
    caption = "Worse than target" if worse else "Within target so far" if running else "Target met"
    if (earned := factor.of(term)) is not None:
        caption += f": s-factor {'+' if earned > 0 else ''}{number_text(earned, 4)}%"
    return Gauge(name, f"{number_text(term.actual, 3)}{unit}", target, meter(term.actual, term.target, tone, caption))
