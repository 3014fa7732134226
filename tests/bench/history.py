"""Whether a consumer slows down or grows as the ledger does: a market's first year against its tenth."""

import os
import time
from datetime import date
from itertools import groupby
from statistics import median

from ledger.book import Ledger
from ledger.store import subjects
from services.demo.markets.cma import Market
from tests.bench._rig import DATABASES, copy_of, database, rig

SUPPLY_POINTS, YEARS = int(os.environ.get("POINTS", "30000")), 10
NAMES = {"2014": "first", "2023": "tenth"}
PAIRS = 3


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
    market = Market(SUPPLY_POINTS, date(2014, 1, 1), date(2013 + YEARS, 12, 31))
    with rig() as bench:
        counts = {"opening": bench.stock("opening", market.opening())}
        for name, events in groupby(market.days(), lambda event: NAMES.get(event["at"][:4], "between")):
            counts[name] = bench.stock(name, events)
        print(f"{SUPPLY_POINTS:,} supply points:", ", ".join(f"{count:,} {name}" for name, count in counts.items()))
        for kind in DATABASES:
            with database(kind) as young:
                bench.consume("opening", young)
                with copy_of(young) as old:
                    bench.consume("first", old)
                    print(f"{kind:<11} one consumer, for the years between {bench.consume('between', old)}", flush=True)
                    # In turn, so that a drift in the machine's speed falls on both alike.
                    pairs = [(year(bench, kind, "first", young), year(bench, kind, "tenth", old)) for _ in range(PAIRS)]
            ratios = ", ".join(f"{ratio:.0%}" for ratio in sorted(tenth / first for first, tenth in pairs))
            print(f"{kind:<11} the tenth year ran at {ratios} of the first")


def year(bench, kind, name, ledger_url):
    with copy_of(ledger_url) as url:
        result = bench.consume(name, url)
        print(f"{kind:<11} {name} year {result}, idle tick {idle_tick_ms(url):.2f} ms", flush=True)
    return result.events_a_second
