from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.calendars import Calendar
from ledger.core.clock import Clock, end_of
from ledger.core.errors import Refused
from ledger.core.periods import month_named, quarter_named, year_named

SCOTLAND = Calendar("GB", "SCT")


@given(st.dates(date(2015, 1, 1), date(2030, 1, 1)), st.integers(0, 60))
def test_counting_business_days_agrees_with_walking_them(start, length):
    days = [day for n in range(1, length + 1) if SCOTLAND.is_business_day(day := start + timedelta(days=n))]
    assert SCOTLAND.between(start, start + timedelta(days=length)) == len(days)
    assert [SCOTLAND.nth_after(start, n + 1) for n in range(len(days))] == days


def test_holidays_can_be_added_and_removed():
    edited = Calendar("GB", "SCT", {date(2024, 5, 6): None, date(2024, 5, 7): "Local holiday"})
    assert edited.holidays_between(date(2024, 5, 1), date(2024, 5, 10)) == [(date(2024, 5, 7), "Local holiday")]


def test_periods_know_their_days():
    assert quarter_named("2023-24-Q4", 4)[1:] == (date(2024, 1, 1), date(2024, 3, 31))
    assert year_named("2020-21", 7)[1:] == (date(2020, 7, 1), date(2021, 6, 30))
    assert year_named("2020", 1)[1:] == (date(2020, 1, 1), date(2020, 12, 31))
    assert month_named("2024-02").end == date(2024, 2, 29)


@pytest.mark.parametrize("label", ["2024-26-Q1", "2024-25-Q5", "2024-05", "0000-01-Q1", ""])
def test_a_wrong_label_is_refused_with_an_example(label):
    with pytest.raises(Refused, match="is not a quarter such as 2024-25-Q1"):
        quarter_named(label, 4)


@pytest.mark.parametrize("zone", ["Australia/Perth", "Pacific/Auckland", "Europe/London"])
def test_the_end_of_a_day_is_that_day_in_every_zone(zone):
    assert Clock().reaching(end_of(date(2025, 4, 30))).today(ZoneInfo(zone)) == date(2025, 4, 30)


def test_a_clock_never_goes_back():
    clock = Clock().reaching(datetime(2024, 5, 1, 12, tzinfo=UTC))
    assert clock.reaching(datetime(2024, 4, 1)).reaching(datetime(2024, 4, 1, tzinfo=UTC)).now(UTC) == clock.now(UTC)
