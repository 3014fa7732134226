"""A national month: 100 Suppliers × 14 GSP Groups × 31 days × 5 runs, taken in as they come, then closed.

Every run has twelve classes, and nearly every SF and RF run moves three MHHS charges. `main(10)` runs a tenth of it.
"""

import resource
import sys
import time
from contextlib import contextmanager
from datetime import date
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from events.base import Raw
from ledger.ingest import batches, ingest
from ledger.store.database import sqlite_url
from services.demo.markets.bsc import Market
from services.formats import to_json
from services.settings import Settings
from services.tuning import tune_for_batches
from tests.support.driver import Driver

BATCH_SIZE = Settings.model_fields["batch_size"].default


@contextmanager
def timed(what, target=""):
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    print(f"{what:<32}{time.perf_counter() - wall:8.1f} s ({time.process_time() - cpu:.1f} s of CPU)  {target}")


def main(suppliers=100):
    tune_for_batches()
    market = Market(suppliers, 14, date(2026, 3, 1), date(2026, 3, 31))
    with TemporaryDirectory() as folder, Driver(sqlite_url(Path(folder, "bench.db"))) as book:
        path, runs = Path(folder, "month.jsonl"), 0
        with path.open("w") as lines:
            for event in chain(market.opening(), market.days()):
                runs += event["type"] == "bsc.run"
                lines.write(to_json(event) + "\n")
        with timed(f"Take in {runs:,} runs", "target: 120 s"), path.open() as lines:
            for batch in batches((Raw(line.strip(), "") for line in lines), BATCH_SIZE):
                assert not ingest(book.ledger, batch).refused
        with timed("Liabilities"):
            book.liabilities(scheme="bsc")
        with timed("Close", "target: 10 s"):
            documents = book.documents("bsc", "2026-03")
        with timed("Performance"):
            levels = book.performance("bsc", "2026-03")
        lines = sum(len(document.lines) for document in documents)
        print(f"{len(book.charges()):,} charges, {len(levels):,} levels, {len(documents)} documents, {lines:,} lines")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{'Peak memory':<32}{peak:8.0f} MB  target: 500 MB")
