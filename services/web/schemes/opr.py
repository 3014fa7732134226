"""Where each reported level sits on its curve."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from ledger.core.books import Books
from ledger.core.money import money, to_minor
from ledger.core.prose import counted, number_text
from ledger.core.reports import Level
from ledger.schemes.opr import SCHEME
from services.web.charts import Axis, Chart, Tick, Tone, linear_axis
from services.web.schemes import Exhibit

_DRAWN = ("curve", "tpl", "mpl", "x", "v", "loss_percent", "months", "months_in")
_MARGIN = Decimal("0.1")


def exhibits(period: str, levels: Sequence[Level], books: Books) -> Iterator[Exhibit]:
    if drawn := [level for level in levels if level.details["curve"]]:
        outlooks = [level.details["outlook"] for level in drawn]
        figures = [
            ("Incentive at stake", _pounds(drawn, "incentive")),
            ("Lost so far", _pounds(drawn, "loss")),
            (
                "Levels that lose money",
                f"{sum(bool(level.details['loss_percent']) for level in drawn)} of {len(drawn)}",
            ),
            ("Targets missed or out of reach", str(outlooks.count("out of reach") + outlooks.count("target missed"))),
        ]
        title = "The share of its incentive that each level loses"
        yield Exhibit(drawn[0].party, title, figures, list(map(_curve, drawn)), drawn=_DRAWN)


def _curve(level: Level) -> Chart:
    details = level.details
    pairs = (point.split(":") for point in str(details["curve"]).split())
    points = [(Decimal(x), Decimal(y)) for x, y in pairs]
    spread = [x for x, _ in points] + ([] if level.value is None else [Decimal(level.value)])
    margin = (max(spread) - min(spread) or 1) * _MARGIN
    low, high = min(spread) - margin, max(spread) + margin
    about = {measure.name: measure.about for measure in SCHEME.measures}[level.measure.partition(".")[0]]
    chart = Chart(
        f"{level.measure}: {about}",
        _summary(level),
        Axis(low, high, [Tick(x, number_text(x)) for x in dict.fromkeys(x for x, _ in points)]),
        linear_axis([0, *(y for _, y in points)], lambda percent: f"{percent:f}%", steps=3),
    )
    chart.line([(low, points[0][1]), *points, (high, points[-1][1])], "first")
    if level.value is not None and isinstance(lost := details["loss_percent"], Decimal):
        below_minimum = isinstance(minimum := details["mpl"], Decimal) and level.value < minimum
        tone: Tone = "bad" if below_minimum else "near" if lost else "good"
        chart.dot(level.value, lost, tone, chart.summary)
    return chart


def _summary(level: Level) -> str:
    details = level.details
    if level.value is None:
        return "No result yet"
    text = f"At {number_text(level.value, 3)}"
    if isinstance(months := details["months_in"], int):
        text += f" after {months} of {counted(int(details['months'] or 0), 'month')}"
    text += f" ({details['band']})"
    return f"{text}: loses {_pounds([level], 'loss')}" if details["loss"] else text


def _pounds(levels: Sequence[Level], column: str) -> str:
    return money(sum(to_minor(Decimal(level.details[column] or 0)) for level in levels), SCHEME.currency)
