from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from services.web.charts import linear_axis, logarithmic_axis, meter
from services.web.trend import Sum, trend_chart


@given(st.lists(st.decimals(-(10**12), 10**12, places=4), min_size=1, max_size=5))
def test_an_axis_covers_its_values_in_a_few_steps(values):
    axis = linear_axis(values, str)
    assert axis.low <= min(values) <= max(values) <= axis.high
    assert 2 <= len(axis.ticks) <= 6


def test_a_logarithmic_axis_gives_each_power_of_ten_the_same_room():
    axis = logarithmic_axis([0, Decimal("0.02"), 30], lambda value: f"{value:f}")
    assert [tick.label for tick in axis.ticks] == ["0.01", "0.1", "1", "10", "100"]
    assert [axis.place(value) for value in (0, 1, 10)] == [0, 50, 75]


@pytest.mark.parametrize(("value", "mark", "drawn"), [(50, 100, (40, 80)), (900, 100, (100, 80)), (0, 0, (0, 0))])
def test_a_meter_shows_its_mark_and_stays_within_its_track(value, mark, drawn):
    assert meter(value, mark, "first", "")[:2] == drawn


def test_a_trend_stacks_charges_above_the_line_and_hangs_receipts_below():
    sums = [Sum("2024-06", "A", True, 100_000), Sum("2024-06", "B", True, 200_000), Sum("2024-01", "A", False, 100_000)]
    chart = trend_chart(sums, "GBP")
    assert [tick.label for tick in chart.y.ticks] == ["-£1k", "£0", "£1k", "£2k", "£3k"]
    assert [(bar.title, bar.x, bar.y, bar.height) for bar in chart.bars] == [
        ("January 2024, Paid to it: £1,000.00", 2.5, 75, 25),
        ("June 2024, B: £2,000.00", 85.833, 25, 50),
        ("June 2024, A: £1,000.00", 85.833, 0, 25),
    ]


def test_a_trend_keeps_to_two_years_and_four_named_measures():
    sums = [Sum("2020-01", "old", True, 10**6), *(Sum("2024-06", f"M{n}", True, 100 * n) for n in range(1, 7))]
    chart = trend_chart(sums, "GBP")
    assert chart.summary == "£21.00 charged, from July 2022 to June 2024"
    assert list(chart.key.values()) == ["M6", "M5", "M4", "M3", "Other measures"]
