"""Where a chart's marks go, in per cent of its plot from the top left. The templates draw them as SVG.

Floats only place marks: every figure that a reader sees is written from the exact value.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from ledger.core.money import Exact

Tone = Literal["first", "second", "third", "fourth", "rest", "good", "near", "bad"]
Value = Exact | float

_PAST_THE_MARK = 1.25  # A meter leaves room to show that its mark was passed.


class Tick(NamedTuple):
    value: Value
    label: str


class Axis(NamedTuple):
    low: Value
    high: Value
    ticks: Sequence[Tick]
    logarithmic: bool = False

    def place(self, value: Value) -> float:
        """From 0 at the low end to 100 at the high end. A value beyond either is placed there."""
        low, high = float(self.low), float(self.high)
        within = min(max(float(value), low), high)
        if self.logarithmic:
            low, high, within = math.log(low), math.log(high), math.log(within)
        return round(100 * (within - low) / (high - low), 3)


def linear_axis(values: Iterable[Exact], label: Callable[[Decimal], str], steps: int = 4) -> Axis:
    """Covers the values in about so many steps of 1, 2 or 5 times a power of ten."""
    numbers = [Decimal(top) / bottom for top, bottom in (value.as_integer_ratio() for value in values)]
    low, high = min(numbers), max(numbers)
    least = (high - low or Decimal(steps)) / steps
    step = next(size for each in (1, 2, 5, 10) if (size := Decimal(each).scaleb(least.adjusted())) >= least)
    first = math.floor(low / step)
    marks = [index * step for index in range(first, max(math.ceil(high / step), first + 1) + 1)]
    return Axis(marks[0], marks[-1], [Tick(mark, label(mark)) for mark in marks])


def logarithmic_axis(values: Iterable[Value], label: Callable[[Decimal], str], most_powers: int = 5) -> Axis:
    """Whole powers of ten, down from the largest value."""
    powers = [math.log10(value) for value in values if value > 0] or [0]
    top = math.floor(max(powers)) + 1
    bottom = max(math.ceil(min(powers)) - 1, top - most_powers)
    marks = [Decimal(1).scaleb(power) for power in range(bottom, top + 1)]
    return Axis(marks[0], marks[-1], [Tick(mark, label(mark)) for mark in marks], logarithmic=True)


class Mark(NamedTuple):
    x: float
    y: float
    tone: Tone
    title: str
    width: float = 0
    height: float = 0


class Line(NamedTuple):
    points: str
    tone: Tone
    dashed: bool


@dataclass
class Chart:
    title: str
    summary: str  # What the chart shows, in words: for every reader, and all that a screen reader gets.
    x: Axis
    y: Axis
    key: dict[Tone, str] = field(default_factory=dict)
    bars: list[Mark] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    dots: list[Mark] = field(default_factory=list)

    def bar(self, across: tuple[Value, Value], up: tuple[Value, Value], tone: Tone, title: str) -> None:
        left, right = sorted(map(self.x.place, across))
        top, bottom = sorted(map(self.depth, up))
        self.bars.append(Mark(left, top, tone, title, round(right - left, 3), round(bottom - top, 3)))

    def line(self, points: Iterable[tuple[Value, Value]], tone: Tone, *, dashed: bool = False) -> None:
        self.lines.append(Line(" ".join(f"{self.x.place(x)},{self.depth(y)}" for x, y in points), tone, dashed))

    def dot(self, x: Value, y: Value, tone: Tone, title: str) -> None:
        self.dots.append(Mark(self.x.place(x), self.depth(y), tone, title))

    def depth(self, y: Value) -> float:
        return round(100 - self.y.place(y), 3)


class Meter(NamedTuple):
    """A bar, and the mark that it is judged against."""

    length: float
    mark: float
    tone: Tone
    caption: str


def meter(value: Exact, mark: Exact, tone: Tone, caption: str) -> Meter:
    axis = Axis(0, float(mark) * _PAST_THE_MARK if mark > 0 else max(float(value), 0) or 1, ())
    return Meter(axis.place(value), axis.place(mark), tone, caption)
