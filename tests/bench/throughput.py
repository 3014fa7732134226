"""A year of a Scottish market, from Redis to durable entries, beside two consumers that do less."""

import sys
from datetime import date
from itertools import chain

from services.demo.markets.cma import Market
from tests.bench._rig import DATABASES, SUPPLY_POINTS, WORKER, database, rig

PLAIN_EVENTS = 5000
RIVAL = [sys.executable, "-m", "tests.bench._rivals"]


def main():
    market = Market(SUPPLY_POINTS, date(2024, 4, 1), date(2025, 3, 31))
    with rig() as bench:
        total = bench.stock("year", chain(market.opening(), market.days()))
        print(f"{SUPPLY_POINTS:,} supply points and a year: {total:,} events (plain takes the first {PLAIN_EVENTS:,})")
        for kind in DATABASES:

            def run(name, *commands, most=None, kind=kind):
                with database(kind) as url:
                    result = bench.consume("year", url, commands, most)
                print(f"{kind:<11} {name:<14} {result}", flush=True)
                return result.events_a_second

            plain = run("plain", [*RIVAL, "plain"], most=PLAIN_EVENTS)
            bare = run("bare pipe", [*RIVAL, "bare"])
            ours = run("Chargebook", WORKER)
            print(f"{kind:<11} {ours / plain:.1f} × plain, and {ours / bare:.0%} of the bare pipe")
            if kind == "postgresql":
                print(f"{kind:<11} {run('two consumers', WORKER, WORKER) / ours:.2f} × one consumer")
