"""A Scottish water market: meters read on their cycles, a tenth of them late, with transfers and new connections."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from random import Random
from typing import NamedTuple

from ledger.core.periods import quarter_of, year_of
from services.demo.markets import Fields, Sample

PROVIDERS = {
    "BRAE": "Brae Business Water Ltd",
    "FIRTH": "Firth Utilities plc",
    "GLEN": "Glen Water Retail Ltd",
    "LOCH": "Lochside Supply Ltd",
    "TARN": "Tarn & Tweed Services Ltd",
}
_SHARES = (40, 25, 20, 10, 5)
_LATE = 0.1
_APRIL = 4


class _Point(NamedTuple):
    spid: str
    meter: str
    lp: str
    cycle_days: int


def sample(today: date) -> Sample:
    last_quarter = quarter_of(quarter_of(today, _APRIL).day_before, _APRIL)
    year = year_of(last_quarter.start, _APRIL)
    quarters = [
        quarter_of(month.start, _APRIL).label for month in year.months()[::3] if month.start <= last_quarter.end
    ]
    market = Market(600, year.start, today - timedelta(days=1))
    return Sample("cma", "600 Scottish supply points", [*market.opening(), *market.days()], quarters)


class Market:
    """Events come in the order in which the CMA would receive them, and are made a day at a time."""

    def __init__(self, supply_points: int, first: date, last: date, seed: int = 1) -> None:
        self._size, self._first, self._last = supply_points, first, last
        self._random, self._ids = Random(seed), count(1)
        self._points: list[_Point] = []
        self._reads: defaultdict[date, list[int]] = defaultdict(list)
        self._post: defaultdict[date, list[Fields]] = defaultdict(list)

    def opening(self) -> Iterator[Fields]:
        """The parties, and each supply point's registration and meter."""
        random = self._random
        for party, name in {"CMA": "Central Market Agency", "SW": "Scottish Water", **PROVIDERS}.items():
            yield self._event({"type": "party", "party": party, "name": name})
        registered = self._first - timedelta(days=400)
        for index in range(self._size):
            monthly, [lp] = random.random() < 0.1, random.choices(list(PROVIDERS), _SHARES)
            point = _Point(f"2{index:08}101", f"M{index:07}", lp, 30 if monthly else 182)
            last_read = self._first - timedelta(days=random.randint(1, point.cycle_days))
            self._points.append(point)
            self._reads[last_read + timedelta(days=point.cycle_days)].append(index)
            at = f"{registered}T09:00:00"
            yield self._event({"type": "T003.1", "at": at, "spid": point.spid, "lp": lp, "effective": registered})
            yield self._meter(point, last_read=last_read)

    def days(self) -> Iterator[Fields]:
        for offset in range((self._last - self._first).days + 1):
            day = self._first + timedelta(days=offset)
            for index in self._reads.pop(day, ()):
                self._read(index, day)
            for yearly_share, happen in (
                (0.04, self._transfer), (0.04, self._new_spid), (0.03, self._vacancy), (0.02, self._disconnection),
                (0.03, self._swap),
            ):  # fmt: skip
                for _ in range(int(self._size * yearly_share / 365 + self._random.random())):
                    happen(self._random.randrange(self._size), day)
            if day == quarter_of(day, _APRIL).end:
                self._settle(day)
            yield from map(self._event, sorted(self._post.pop(day, ()), key=lambda event: event["at"]))

    def _read(self, index: int, day: date) -> None:
        point = self._points[index]
        self._reads[day + timedelta(days=point.cycle_days)].append(index)
        if self._random.random() < 0.02:  # Missed altogether.
            return
        read = {"spid": point.spid, "meter": point.meter, "read_type": "C", "effective": day}
        if index % 20:
            self._send(day, 14, {"type": "T005.1", **read, "lp": point.lp})
        else:
            self._send(day, 17, {"type": "T005.0", **read})

    def _transfer(self, index: int, day: date) -> None:
        point = self._points[index] = self._points[index]._replace(lp=self._random.choice(list(PROVIDERS)))
        start = day + timedelta(days=14)
        self._send(day, 0, {"type": "T003.1", "spid": point.spid, "lp": point.lp, "effective": start})
        read = {"spid": point.spid, "meter": point.meter, "read_type": "T", "effective": start, "lp": point.lp}
        self._send(start, 7, {"type": "T005.1", **read})

    def _new_spid(self, index: int, day: date) -> None:
        spid, connection = f"3{next(self._ids):08}101", self._random.choice(["new", "new", "gap_site"])
        self._send(day, 0, {"type": "T002.0", "spid": spid, "lp": self._points[index].lp})
        self._send(day, 0, {"type": "T002.1", "spid": spid, "connection": connection})
        self._send(day + timedelta(days=1), 6, {"type": "T003.0", "spid": spid})
        connected = day + timedelta(days=14)
        self._send(connected, 7, {"type": "T007.0", "spid": spid, "effective": connected})

    def _vacancy(self, index: int, day: date) -> None:
        for vacant, effective in ((True, day), (False, day + timedelta(days=self._random.randint(20, 200)))):
            fields = {"type": "cma.vacancy", "spid": self._points[index].spid, "vacant": vacant, "effective": effective}
            self._send(effective, 0, fields)

    def _disconnection(self, index: int, day: date) -> None:
        for status, effective in (("TDISC", day), ("REC", day + timedelta(days=self._random.randint(5, 90)))):
            fields = {"type": "T015.0", "spid": self._points[index].spid, "status": status, "effective": effective}
            self._send(effective, 2, fields)

    def _swap(self, index: int, day: date) -> None:
        old = self._points[index]
        new = self._points[index] = old._replace(meter=f"N{next(self._ids):07}")
        self._send(
            day, 7, {"type": "T017.0", "spid": old.spid, "meter": old.meter, "new_meter": new.meter, "effective": day}
        )

    def _settle(self, day: date) -> None:
        """Low enough that the cap bites for some."""
        for party, share in zip(["SW", *PROVIDERS], (100, *_SHARES), strict=True):
            amount = f"{self._size * share * self._random.randint(9, 16)}.00"
            self._send(
                day,
                0,
                {"type": "cma.settlement", "party": party, "period": quarter_of(day, _APRIL).label, "amount": amount},
            )

    def _send(self, day: date, allowed_days: int, fields: Fields) -> None:
        random = self._random
        if allowed_days and random.random() < _LATE:
            day += timedelta(days=allowed_days + 3 + int(random.expovariate(1 / 15)))
        else:
            day += timedelta(days=random.randint(0, allowed_days // 2))
        self._post[day].append({**fields, "at": f"{day}T{random.randint(8, 17):02}:{random.randint(0, 59):02}:00"})

    def _meter(self, point: _Point, last_read: date) -> Fields:
        frequency = "monthly" if point.cycle_days == 30 else "biannual"
        treatment = "PrivateWater" if self._random.random() < 0.03 else "SWWater"
        fields = {"spid": point.spid, "meter": point.meter, "treatment": treatment, "frequency": frequency}
        return self._event({"type": "cma.meter", **fields, "last_read": last_read})

    def _event(self, fields: Fields) -> Fields:
        return {"id": f"cma-{next(self._ids):08}", **fields}
