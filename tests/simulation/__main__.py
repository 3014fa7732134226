"""`python -m tests.simulation COUNT [FIRST]` runs that many seeds, on every core."""

import os
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from ledger.core.chunks import chunks
from ledger.store.database import sqlite_url
from tests.simulation.simulate import simulate
from tests.support.servers import redis_server, short_folder


def run(seeds):
    crashes, failed = Counter(), []
    with redis_server() as redis_url:
        for seed in seeds:
            with short_folder() as folder:
                try:
                    crashes += simulate(seed, sqlite_url(folder / "ledger.db"), redis_url)
                except Exception:
                    traceback.print_exc()
                    failed.append(seed)
    return len(seeds), crashes, failed


def main(count, first=0):
    done, crashes, failed = 0, Counter(), []
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        for ran, crashed, failures in pool.map(run, chunks(range(first, first + count), 25)):
            done, crashes, failed = done + ran, crashes + crashed, failed + failures
            print(f"{done:,} of {count:,} seeds, {crashes.total():,} crashes, {len(failed)} failed", flush=True)
    print(", ".join(f"{times:,} {point}" for point, times in sorted(crashes.items())))
    return f"These seeds failed: {failed}" if failed else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
