"""Whether a consumer slows down or grows as the ledger does: a market's first year against its tenth."""

import os
import time
from datetime import date
from itertools import groupby
from statistics import median

from ledger.book import Ledger
from ledger.store import subjects
from services.demo.markets.cma import Market
from tests.bench._rig import DATABASES, database, rig

SUPPLY_POINTS, YEARS = int(os.environ.get("POINTS", "30000")), 10


def idle_tick_ms(url):
    """What a tick does when nothing is due: read the clocks, and probe for a subject to wake."""
    times = []
    with Ledger(url) as ledger:
        for _ in range(200):
            started = time.perf_counter()
            with ledger.read() as view:
                assert not any(subjects.due(view.tx, each.name, view.books(each).clock, 1) for each in view.schemes)
            times.append(time.perf_counter() - started)
    return 1000 * median(times)


def main():
    for kind in DATABASES:
        market = Market(SUPPLY_POINTS, date(2014, 1, 1), date(2013 + YEARS, 12, 31))
        with rig() as bench, database(kind) as url:
            total, rates = bench.stock("events", market.opening()), []
            bench.consume("events", url)
            for year, events in groupby(market.days(), key=lambda event: event["at"][:4]):
                total += bench.stock("events", events)
                result = bench.consume("events", url)
                rates.append(result.events_a_second)
                print(
                    f"{kind:<11} {year} {total:>10,} events {result}, idle tick {idle_tick_ms(url):.2f} ms", flush=True
                )
            print(f"{kind:<11} the tenth year ran at {rates[-1] / rates[0]:.0%} of the first")
