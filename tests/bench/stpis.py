"""A large network's year: 30,000 interruptions that name 2 million customer ids, from JSON to durable entries.

`python -c "from tests.bench.stpis import main; main(0.1)"` runs a tenth of it.
"""

import resource
import sys
import time
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from events.base import Raw
from ledger import charges, close, ingest, liabilities
from ledger.book import Ledger
from ledger.core.chunks import chunks
from ledger.store.database import sqlite_url
from services.demo.markets.stpis import Market, Size
from services.formats import to_json
from services.settings import Settings
from services.tuning import tune_for_batches

FIRST, LAST = date(2024, 7, 1), date(2025, 6, 30)
PROBES, PROBED_CUSTOMERS = 41, 67


def main(scale=1.0):
    tune_for_batches()
    size = Size(5 * round(200 * scale), 1000, round(30_600 * scale), 67)
    market = Market(size, FIRST, LAST)
    opening, first_day = list(market.opening(history_years=5)), []
    with (
        TemporaryDirectory() as folder,
        Ledger(sqlite_url(Path(folder, "year.db"))) as ledger,
        Ledger(sqlite_url(Path(folder, "start.db"))) as young,
    ):
        take(ledger, opening)
        interruptions = mentions = seconds = cpu_seconds = 0
        for batch in chunks(market.days(), Settings.model_fields["batch_size"].default):
            first_day += [each for each in batch if "start" in each and each["start"].date() == FIRST]
            interruptions += sum("nmis" in each for each in batch)
            mentions += sum(len(each.get("nmis", ())) for each in batch)
            wall, cpu = take(ledger, batch)
            seconds, cpu_seconds = seconds + wall, cpu_seconds + cpu
        print(f"{interruptions:,} interruptions naming {mentions:,} ids, of {1000 * size.feeders:,} customers")
        print(f"  taken in {seconds:.1f} s ({cpu_seconds:.1f} s of CPU)")
        take(young, opening + first_day)
        before, after = one_more(market, young, ledger)
        print(f"One more interruption of {PROBED_CUSTOMERS} customers, median of {PROBES}")
        print(f"  after the first day:  {before}\n  after the whole year: {after}")
        with ledger.read() as view:
            started = time.perf_counter()
            liabilities.liabilities(view, scheme="stpis")
            print(f"Liabilities in {time.perf_counter() - started:.2f} s")
            print(f"{sum(1 for _ in charges.charges(view)):,} GSL payments stand")
        started = time.perf_counter()
        documents = close.close(ledger, "stpis", "2024-25")
        print(f"Closed in {time.perf_counter() - started:.1f} s, with {len(documents):,} documents")
        print(f"Database {sum(each.stat().st_size for each in Path(folder).glob('year.*')) / 2**20:,.0f} MiB")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"Peak memory {peak:,.0f} MiB")


def take(ledger, events):
    raws = [Raw(to_json(each), "") for each in events]
    wall, cpu = time.perf_counter(), time.process_time()
    for batch in ingest.batches(raws, len(raws)):
        assert ingest.ingest(ledger, batch).refused == []
    return time.perf_counter() - wall, time.process_time() - cpu


def one_more(market, *ledgers):
    """The same interruptions go to each ledger in turn, a transaction each, so that both meet the same noise."""
    times = []
    while len(times) < PROBES:
        event = market.interruption(FIRST)
        if len(event["nmis"]) >= PROBED_CUSTOMERS and event.keys().isdisjoint({"planned", "exclusion"}):
            event |= {"nmis": event["nmis"][:PROBED_CUSTOMERS], "minutes": 5}  # Too short to make a major event day.
            times.append([take(each, [event]) for each in ledgers])
    for own in zip(*times, strict=True):
        wall, cpu = (1000 * median(each) for each in zip(*own, strict=True))
        yield f"{wall:.1f} ms ({cpu:.1f} ms of CPU)"
