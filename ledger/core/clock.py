"""A scheme's clock: how far its time is known to have run. It never goes back."""

from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from math import floor
from typing import NamedTuple

_EPOCH = datetime(1970, 1, 1)
_EPOCH_DAY = _EPOCH.toordinal()
_SECOND = timedelta(seconds=1)


class Clock(NamedTuple):
    """The latest instant, and the latest local time, that the scheme has reached.

    One scheme can span time zones, and "the end of 30 April" is another instant in each of them.
    So times without an offset are kept apart, and each zone takes whichever of the two is later.
    """

    instant_s: int = 0
    local_s: int = 0

    def reaching(self, moment: datetime) -> "Clock":
        if moment.tzinfo:
            return Clock(max(self.instant_s, instant_seconds(moment)), self.local_s)
        return Clock(self.instant_s, max(self.local_s, local_seconds(moment)))

    def now(self, zone: tzinfo) -> datetime:
        return _now(self, zone)

    def today(self, zone: tzinfo) -> date:
        return _now(self, zone).date()

    def has_reached(self, moment: datetime) -> bool:
        return instant_seconds(moment) <= self.instant_s or local_seconds(moment) <= self.local_s

    def later_by(self, days: int) -> "Clock":
        return Clock(self.instant_s + days * 86_400, self.local_s + days * 86_400)

    @property
    def started(self) -> bool:
        return bool(self.instant_s or self.local_s)


def end_of(day: date) -> datetime:
    """The day's last second, in whichever zone it is read."""
    return datetime.combine(day, time(23, 59, 59))


def start_of(day: date, zone: tzinfo) -> datetime:
    return datetime.combine(day, time(), zone)


def instant_seconds(moment: datetime) -> int:
    return floor(moment.timestamp())


def local_seconds(moment: datetime) -> int:
    return (moment.toordinal() - _EPOCH_DAY) * 86_400 + moment.hour * 3600 + moment.minute * 60 + moment.second


@lru_cache(maxsize=64)
def _now(clock: Clock, zone: tzinfo) -> datetime:
    local = (_EPOCH + clock.local_s * _SECOND).replace(tzinfo=zone)
    return max(datetime.fromtimestamp(clock.instant_s, zone), local)
