"""Reading each kind of text file, and one ten times as long. No ledger is written.

`python -c "from tests.bench.files import main; main(2000)"` is a short run.
"""

import json
import resource
import sys
import time
from datetime import datetime, timedelta
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

from events.base import Arrival
from events.readers import Options, open_events
from services.tuning import tune_for_batches
from tests.support.files import CONTRACTS, OUTAGES

MAPPED = Options.of(OUTAGES | {"map": {"start": "Date+Time", "customer_minutes": "Customer minutes"}})


def starts(count):
    return ((n, datetime(2024, 7, 1) + timedelta(minutes=n)) for n in range(count))


def table(count):
    yield "Date,Time,Customers,Customer minutes,Planned\n"
    yield from (f'{start:%d/%m/%Y,%I:%M %p},{1 + n % 900},"{1000 + n:,}.00",N\n' for n, start in starts(count))


def objects(count):
    shared = {"type": OUTAGES["type"], **OUTAGES["set"], "minutes": 95, "customers": 120}
    return (json.dumps({"id": f"e{n}", "start": start.isoformat(), **shared}) for n, start in starts(count))


def json_lines(count):
    return (f"{each}\n" for each in objects(count))


def json_list(count):
    yield from (f"{',' if n else '['}{each}" for n, each in enumerate(objects(count)))
    yield "]"


def measure(path, options, count):
    tune_for_batches()
    started = time.perf_counter()
    with open_events(path, options, CONTRACTS) as reading:
        assert sum(isinstance(item, Arrival) for item in reading.events()) == count
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.perf_counter() - started, peak / (1e6 if sys.platform == "darwin" else 1e3)


def main(rows=50_000):
    forms = {"CSV without ids": (table, MAPPED), "JSON Lines": (json_lines, Options()), "JSON": (json_list, Options())}
    with TemporaryDirectory() as folder:
        for name, (lines, options) in forms.items():
            for count in (rows, 10 * rows):
                with (path := Path(folder, "rows")).open("w") as out:
                    out.writelines(lines(count))
                with get_context("spawn").Pool(1) as fresh:  # So that each peak is its own.
                    seconds, peak_mb = fresh.apply(measure, (path, options, count))
                print(f"{name:16}{count:10,} rows {seconds:7.2f} s {count / seconds:8,.0f} a second {peak_mb:5,.0f} MB")
