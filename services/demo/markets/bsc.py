"""A GB electricity market part way through its move to MHHS: five runs a day for each Supplier and GSP Group."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count, product
from random import Random
from typing import NamedTuple, get_args

from events.bsc import PAB, GspGroup
from ledger.core.periods import Period, month_of, year_of
from services.demo.markets import Fields, Sample

SUPPLIERS = {
    "AMBR": "Amber Energy Supply Ltd",
    "BEAC": "Beacon Power plc",
    "CRST": "Crest Electricity Ltd",
    "DALE": "Dale & Weald Energy Ltd",
    "EMBR": "Ember Home Energy Ltd",
}
GENERATORS = {"GALE": "Gale Offshore Wind Ltd", "HYDR": "Highland Hydro plc"}

_APRIL = 4
_LAST_PACKAGED_RPI = (2026, 4064)  # In tenths.
_GROUP_MWH_A_DAY = 50_000

# Each run: the days from the Settlement Day, and the usual share on estimates, in parts per 10,000, of
# non half hourly energy and of all other energy.
_RUNS = {"SF": (24, 9000, 70), "R1": (56, 6000, 40), "R2": (122, 3000, 30), "R3": (215, 1400, 20), "RF": (420, 200, 15)}
# An actual class, an estimated one, and their share of a Supplier's energy, in per cent.
_CLASSES = (
    ("18", "17", 30),
    ("1", "9", 25),
    ("23", "28", 10),
    ("108", "113", 25),
    ("120", "136", 9),
    ("100", "104", 1),
)


def sample(today: date) -> Sample:
    closed = month_of(month_of(today).day_before)
    market = Market(len(SUPPLIERS), 2, closed.start, today - timedelta(days=1))
    return Sample("bsc", "5 electricity suppliers in 2 GSP Groups", [*market.opening(), *market.days()], [closed.label])


class _Book(NamedTuple):
    """One Supplier's customers in one group."""

    supplier: str
    gsp: str
    kwh_a_day: int
    laxity: int  # Its estimates, in per cent of the usual.


class Market:
    """Events come in the order in which the Board would receive them, and are made a day at a time."""

    def __init__(self, suppliers: int, groups: int, first: date, last: date, seed: int = 1) -> None:
        self._first, self._last = first, last
        self._random, self._ids = Random(seed), count(1)
        self._suppliers = [*SUPPLIERS, *(f"S{n:03}" for n in range(len(SUPPLIERS), suppliers))][:suppliers]
        self._groups = get_args(GspGroup)[:groups]
        sizes = {supplier: 10_000 // rank for rank, supplier in enumerate(self._suppliers, 1)}
        unit = 1000 * _GROUP_MWH_A_DAY // sum(sizes.values())
        self._books = [
            # Every fifth Supplier does badly enough for its cap to bite.
            _Book(supplier, gsp, sizes[supplier] * unit, 900 if rank % 5 == 0 else self._random.randint(60, 220))
            for (rank, supplier), gsp in product(enumerate(self._suppliers, 1), self._groups)
        ]

    def opening(self) -> Iterator[Fields]:
        """The parties, their registrations, and the figures that the caps and the rates rest on."""
        for party, name in {PAB: "Performance Assurance Board", **SUPPLIERS, **GENERATORS}.items():
            yield self._event("party", party=party, name=name)
        for book in self._books:
            first_month = month_of(self._first - timedelta(days=1)).label
            yield self._event("bsc.registration", supplier=book.supplier, gsp=book.gsp, first_month=first_month)
        yield self._event("bsc.price", effective=self._first - timedelta(days=90), price="95.00")
        packaged, tenths = _LAST_PACKAGED_RPI
        for year in range(packaged + 1, self._last.year + 2):
            tenths += 120
            yield self._event("bsc.rpi", month=f"{year}-01", index=f"{tenths // 10}.{tenths % 10}")
        years = sorted({year_of(day, _APRIL).label for day in (self._first, self._last)})
        for year, gsp in product(years, self._groups):
            mwh = 365 * _GROUP_MWH_A_DAY
            yield self._event("bsc.group_take", gsp=gsp, year=year, mwh=mwh, national_mwh=14 * mwh)

    def days(self) -> Iterator[Fields]:
        for offset in range((self._last - self._first).days + 1):
            day = self._first + timedelta(days=offset)
            if day.day == 1 or not offset:
                yield from self._month(month_of(day))
            for run, book in product(_RUNS, self._books):
                yield self._run(book, run, day)
            yield from self._logs(day)

    def _month(self, month: Period) -> Iterator[Fields]:
        for supplier, gsp, kwh_a_day, _ in self._books:
            take = kwh_a_day * month.end.day // 1000
            fields = {"supplier": supplier, "gsp": gsp, "month": month.label}
            yield self._event("bsc.take", **fields, cap_take=take, nhh_take=take * self._random.randint(25, 35) // 100)
        for party in (*self._suppliers, *GENERATORS):
            yield self._event(
                "bsc.funding", party=party, month=month.label, share=f"0.{self._random.randint(5, 99):03}"
            )

    def _run(self, book: _Book, run: str, day: date) -> Fields:
        lag_days, nhh_estimated, other_estimated = _RUNS[run]
        random, volumes = self._random, {}
        for actual, estimated, percent in _CLASSES:
            kwh = book.kwh_a_day * percent * random.randint(90, 110) // 10_000
            usual = nhh_estimated if actual == "18" else other_estimated
            poor = kwh * min(usual * book.laxity * random.randint(70, 130) // 10_000, 9800) // 10_000
            volumes[actual], volumes[estimated] = _mwh(kwh - poor), _mwh(poor)
        meters = book.kwh_a_day // 30
        return self._event(
            "bsc.run",
            supplier=book.supplier,
            gsp=book.gsp,
            settlement_date=day - timedelta(days=lag_days),
            run=run,
            run_date=day,
            volumes=volumes,
            nhh_meters=meters,
            default_eac_meters=meters * nhh_estimated * book.laxity // 400_000_000,
        )

    def _logs(self, day: date) -> Iterator[Fields]:
        """Last month's logs come on the 24th. The worst Suppliers send theirs 16 days later, on about the 10th."""
        for book in self._books:
            planned = day - timedelta(days=16 if book.laxity > 500 else 0)
            if planned.day == 24 and planned >= self._first:
                month = month_of(month_of(planned).day_before).label
                yield self._event("bsc.log", at=f"{day}T10:00:00", supplier=book.supplier, gsp=book.gsp, month=month)

    def _event(self, type: str, **fields: object) -> Fields:
        return {"id": f"bsc-{next(self._ids):08}", "type": type, **fields}


def _mwh(kwh: int) -> str:
    return f"{kwh // 1000}.{kwh % 1000:03}"
