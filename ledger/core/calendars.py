"""Business days, numbered in order so that counting them is a subtraction."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import cache

_FIRST_NUMBERED = date(2020, 1, 1)
_DAY = timedelta(days=1)


class Calendar:
    """Weekdays that are not public holidays. `edits` adds holidays by name, and removes them with None."""

    def __init__(self, country: str, region: str, edits: Mapping[date, str | None] | None = None) -> None:
        self._place = (country, region)
        self._edits = edits or {}
        # Numbering spreads outwards from one day, as far as it is asked to. Threads may race to
        # extend it: they write the same values, and each moves the edge only past what it wrote.
        self._numbers: dict[date, int] = {}
        self._days: dict[int, date] = {}
        self._earliest = self._next = (_FIRST_NUMBERED, 0)

    def holiday(self, day: date) -> str | None:
        if day in self._edits:
            return self._edits[day]
        return _public_holidays(*self._place, day.year).get(day)

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < 5 and self.holiday(day) is None

    def number(self, day: date) -> int:
        """The number of the business day that `day` belongs to: itself, or else the next one."""
        while day not in self._numbers:
            self._extend(forwards=day >= _FIRST_NUMBERED)
        return self._numbers[day]

    def day(self, number: int) -> date:
        while number not in self._days:
            self._extend(forwards=number >= 0)
        return self._days[number]

    def between(self, after: date, through: date) -> int:
        """How many business days lie after one day, up to and including another."""
        return self.number(through + _DAY) - self.number(after + _DAY)

    def nth_after(self, day: date, count: int) -> date:
        """The `count`th business day after `day`."""
        return self.day(self.number(day + _DAY) + count - 1)

    def holidays_between(self, after: date, through: date) -> list[tuple[date, str]]:
        """The holidays that took a weekday away."""
        days = {day for year in range(after.year, through.year + 1) for day in _public_holidays(*self._place, year)}
        return [
            (day, name)
            for day in sorted({*days, *self._edits})
            if after < day <= through and day.weekday() < 5 and (name := self.holiday(day))
        ]

    def _extend(self, *, forwards: bool) -> None:
        day, number = self._next if forwards else self._earliest
        if not forwards:
            day -= _DAY
            number -= self.is_business_day(day)
        self._numbers[day] = number
        if self.is_business_day(day):
            self._days[number] = day
        if forwards:
            self._next = (day + _DAY, number + self.is_business_day(day))
        else:
            self._earliest = (day, number)


@cache
def _public_holidays(country: str, region: str, year: int) -> dict[date, str]:
    import holidays  # Slow to import, and many commands count no days.

    return dict(holidays.country_holidays(country, subdiv=region, years=year))
