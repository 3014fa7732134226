"""A year of a Scottish market, from Redis to durable entries, beside two consumers that do less."""

import subprocess
import sys
import time
from datetime import date
from itertools import chain
from statistics import median
from tempfile import TemporaryDirectory

from services.demo.markets.cma import Market
from tests.bench._rig import DATABASES, SUPPLY_POINTS, WORKER, database, rig
from tests.support.processes import COMMAND, environment

PLAIN_EVENTS = 2000
RIVAL = [sys.executable, "-m", "tests.bench._rivals"]


def main():
    market = Market(SUPPLY_POINTS, date(2024, 4, 1), date(2025, 3, 31))
    with rig() as bench:
        total = bench.stock("year", chain(market.opening(), market.days()))
        print(f"{SUPPLY_POINTS:,} supply points and a year: {total:,} events (plain takes the first {PLAIN_EVENTS:,})")
        for kind in DATABASES:

            def run(name, *commands, most=None, then=lambda url: None, kind=kind):
                with database(kind) as url:
                    result = bench.consume("year", url, commands, most)
                    print(f"{kind:<11} {name:<14} {result}", flush=True)
                    then(url)
                return result.events_a_second

            plain = run("plain", [*RIVAL, "plain"], most=PLAIN_EVENTS)
            bare = run("bare pipe", [*RIVAL, "bare"])
            ours = run("Chargebook", WORKER, then=time_commands)
            print(f"{kind:<11} {ours / plain:.1f} × plain, and {ours / bare:.0%} of the bare pipe", flush=True)
            if kind == "postgresql":
                print(f"{kind:<11} {run('two consumers', WORKER, WORKER) / ours:.2f} × one consumer")


def time_commands(database_url):
    """Each is a new process, timed from its start to its end."""

    def seconds(*arguments):
        started = time.perf_counter()
        subprocess.run([*COMMAND, *arguments], env=settings, check=True, capture_output=True)
        return time.perf_counter() - started

    with TemporaryDirectory() as home:
        settings = environment(home=home, database_url=database_url)
        print(f"{'':<11} status, the median of 9: {median(seconds('status') for _ in range(9)):.2f} s")
        closes = (f"Q{n} {seconds('close', 'cma', f'2024-25-Q{n}'):.1f} s" for n in range(1, 5))
        print(f"{'':<11} close: {', '.join(closes)}", flush=True)
