import pytest

from ledger.engine import links, memory
from ledger.engine.cabinet import Cabinet
from ledger.engine.desk import Desk
from ledger.engine.posting import Posting
from ledger.store.database import sqlite_url
from services.stream import consumer
from services.stream.broker import GROUP
from services.stream.groups import entry_id
from tests.simulation.simulate import simulate


@pytest.mark.parametrize("seed", range(2))
def test_the_ledger_agrees_with_the_models_through_crashes(seed, database_url, redis_url):
    assert simulate(seed, database_url, redis_url).total() > 0


def test_a_seed_takes_the_same_course_each_time(tmp_path, redis_url):
    first, second = (simulate(7, sqlite_url(tmp_path / name), redis_url) for name in ("a.db", "b.db"))
    assert first == second


async def _acknowledge_first(self, entries):
    await self._redis.xack(self._stream, GROUP, *(id for id, _ in entries))
    await self._handler(entries)


async def _nothing(*_):
    pass


async def _first_undelivered(redis, stream):
    [group] = await redis.xinfo_groups(stream)
    return {GROUP: entry_id(group["last-delivered-id"])}


BUGS = {
    "a batch is acknowledged before its commit": (consumer.Consumer, "_take", _acknowledge_first),
    "what a dead consumer held is never taken over": (consumer.Consumer, "_reclaim", _nothing),
    "entries are trimmed before they are acknowledged": (consumer, "first_needed", _first_undelivered),
    "a revision leaves the old event in its file": (Cabinet, "remove", lambda *_: None),
    "a charge that falls away is not reversed": (Posting, "_reverse", lambda *_: None),
    "a changed file does not wake its readers": (links, "watchers", lambda *_: ()),
    "a new parameter reworks nothing": (Desk, "rework_everything", lambda *_: None),
    "a deadline sets no wake-up": (memory, "_wake", lambda *_: (None, None)),
}


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_found_and_its_seed_is_named(bug, monkeypatch, tmp_path, redis_url):
    monkeypatch.setattr(*BUGS[bug])
    with pytest.raises(AssertionError) as failure:
        for seed in range(5):
            simulate(seed, sqlite_url(tmp_path / f"{seed}.db"), redis_url)
    assert failure.value.__notes__ == [f"To replay it: python -m tests.simulation 1 {seed}"]
