"""An Australian distribution network: outages on its feeders, two storms a year, its fault line and its field work."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import count
from random import Random
from typing import NamedTuple

from ledger.core.periods import Period, year_of
from services.demo.markets import Fields, Sample

DNSP = "WATTLE"
_JULY = 7
_SEGMENTS = ("urban", "urban", "urban", "short_rural", "long_rural")
_MEDIAN_MINUTES = {"urban": 45, "short_rural": 70, "long_rural": 110}
_STORMS = ((11, 18), (2, 9))
_STORM_TIMES = 14  # As many interruptions as on this many other days.
_REVENUE_PER_CUSTOMER = 800


class Size(NamedTuple):
    feeders: int
    customers_per_feeder: int
    interruptions_a_year: int
    mean_customers_off: int


def sample(today: date) -> Sample:
    ended = year_of(year_of(today, _JULY).day_before, _JULY)
    market = Market(Size(20, 200, 320, 20), ended.start, today - timedelta(days=1))
    events = [*market.opening(history_years=1), *market.days()]
    return Sample("stpis", "an Australian network of 4,000 customers", events, [ended.label])


class Market:
    """Events come in the order in which the network would record them, and are made a day at a time."""

    def __init__(self, size: Size, first: date, last: date, seed: int = 1) -> None:
        self._size, self._first, self._last = size, first, last
        self._random, self._ids = Random(seed), count(1)
        self._customers = size.feeders * size.customers_per_feeder

    def opening(self, history_years: int) -> Iterator[Fields]:
        """The network, each year's terms, and the daily SAIDI of the years before."""
        yield {"id": "stpis-party", "type": "party", "party": DNSP, "name": "Wattle Energy Networks Pty Ltd"}
        yield self._event("network", timezone="Australia/Sydney", state="NSW")
        for number in range(self._first.year, year_of(self._last, _JULY).start.year + 1):
            yield from self._terms(year_of(date(number, _JULY, 1), _JULY))
        for day in _days(self._first.replace(self._first.year - history_years), self._first - timedelta(days=1)):
            minutes = sum(self._off() * self._minutes("urban", day) for _ in range(self._interruptions_on(day)))
            if minutes:
                yield self._event("daily", date=day, saidi=f"{minutes / self._customers:.6f}")

    def days(self) -> Iterator[Fields]:
        for day in _days(self._first, self._last):
            today = [self.interruption(day) for _ in range(self._interruptions_on(day))]
            yield from sorted(today, key=lambda each: each["start"])
            yield self._calls(day)
            yield from self._request(day)

    def interruption(self, day: date) -> Fields:
        """It takes out neighbours along a feeder, and the far end of each feeder fares worst."""
        random, length = self._random, self._size.customers_per_feeder
        feeder, off = random.randrange(self._size.feeders), self._off()
        segment = _SEGMENTS[feeder % len(_SEGMENTS)]
        first = feeder * length + int((length - off) * random.random() ** 0.8)
        start = datetime.combine(day, time(3)) + timedelta(minutes=random.randrange(21 * 60))  # Clocks change at 2.
        fields: Fields = {"minutes": self._minutes(segment, day)}
        if (luck := random.random()) < 0.12:
            fields = {"minutes": "0.25"}
        elif luck < 0.2:
            fields |= {"planned": True, "notice": day - timedelta(days=2 if luck < 0.125 else 14)}
        elif luck < 0.22:
            fields |= {"exclusion": "3.3(a)(5)"}
        nmis = [_nmi(number) for number in range(first, first + off)]
        return self._event(
            "interruption", start=start, feeder=f"F{feeder:04}", feeder_type=segment, nmis=nmis, **fields
        )

    def _terms(self, year: Period) -> Iterator[Fields]:
        size, revenue = self._size, _REVENUE_PER_CUSTOMER * self._customers
        saifi = 0.72 * size.interruptions_a_year * size.mean_customers_off / self._customers
        targets, energy = {"telephone": "76"}, {}
        for segment, minutes in _MEDIAN_MINUTES.items():
            customers = self._customers * _SEGMENTS.count(segment) // len(_SEGMENTS)
            yield self._event("customers", year=year.label, feeder_type=segment, opening=customers, closing=customers)
            targets |= {f"saidi.{segment}": f"{1.4 * minutes * saifi:.1f}", f"saifi.{segment}": f"{saifi:.2f}"}
            energy[segment] = 7 * customers
        yield self._event("determination", year=year.label, targets=targets, energy=energy, average_revenue=revenue)
        yield self._event("revenue", year=year.label, ar=revenue, cpi="0.025", x="0.01")

    def _calls(self, day: date) -> Fields:
        stormy = _is_stormy(day)
        calls = self._random.randint(20, 40) * (_STORM_TIMES if stormy else 1)
        answered = int(calls * (0.2 if stormy else self._random.uniform(0.65, 0.85)))
        return self._event("calls", date=day, calls=calls, answered_30s=answered, abandoned=(calls - answered) // 2)

    def _request(self, day: date) -> Iterator[Fields]:
        """One a week, and always one on the last day, so that something is still to be done."""
        random = self._random
        if day.weekday() != 1 and day != self._last:
            return
        kind, customer = random.choice(["streetlight", "connection"]), _nmi(random.randrange(self._customers))
        reference, agreed = f"{kind[0].upper()}{day:%y%m%d}", {"agreed": day + timedelta(days=7)}
        fields = agreed if kind == "connection" else {}
        yield self._event("request", kind=kind, reference=reference, date=day, customer=customer, **fields)
        if (done := day + timedelta(days=random.randint(8, 13) if random.random() < 0.1 else 3)) <= self._last:
            yield self._event("completion", reference=reference, date=done)

    def _interruptions_on(self, day: date) -> int:
        mean = self._size.interruptions_a_year / (365 + len(_STORMS) * (_STORM_TIMES - 1))
        return int(mean * (_STORM_TIMES if _is_stormy(day) else self._random.uniform(0.4, 1.6)) + self._random.random())

    def _off(self) -> int:
        return min(
            1 + int(self._random.expovariate(1 / self._size.mean_customers_off)), self._size.customers_per_feeder
        )

    def _minutes(self, segment: str, day: date) -> int:
        median = _MEDIAN_MINUTES[segment] * (6 if _is_stormy(day) else 1)
        return 4 + int(median * self._random.lognormvariate(0, 0.85))

    def _event(self, type: str, **fields: object) -> Fields:
        return {"id": f"stpis-{next(self._ids):06}", "type": f"stpis.{type}", "dnsp": DNSP, **fields}


def _days(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=number) for number in range((last - first).days + 1))


def _is_stormy(day: date) -> bool:
    return (day.month, day.day) in _STORMS


def _nmi(number: int) -> str:
    return f"41{number:08}"
