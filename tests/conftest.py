import os
from functools import partial

import pytest
from hypothesis import HealthCheck, settings
from redis import Redis

from ledger.store.database import sqlite_url
from tests.support import servers
from tests.support.driver import Driver
from tests.support.processes import run_here

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test reaches a ledger or a server that the developer's own settings name."""
    for name in [name for name in os.environ if name.startswith("CHARGEBOOK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CHARGEBOOK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def postgres_server():
    with servers.postgres_server() as url:
        yield url


@pytest.fixture
def postgres_url(postgres_server):
    with servers.postgres_database(postgres_server) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    return sqlite_url(tmp_path / "ledger.db") if request.param == "sqlite" else request.getfixturevalue("postgres_url")


@pytest.fixture(scope="session")
def redis_server():
    with servers.redis_server() as url:
        yield url


@pytest.fixture
def redis_url(redis_server):
    with Redis.from_url(redis_server) as redis:
        redis.flushall()
    return redis_server


@pytest.fixture
def redis(redis_url):
    with Redis.from_url(redis_url) as client:
        yield client


@pytest.fixture
def book(tmp_path):
    """A ledger on SQLite. Whatever a test does to it, a replay must agree."""
    with Driver(sqlite_url(tmp_path / "book.db")) as driver:
        yield driver
        assert driver.verify() == []


@pytest.fixture
def any_book(database_url):
    """A ledger on each database in turn."""
    with Driver(database_url) as driver:
        yield driver


@pytest.fixture
def cli(monkeypatch, capsys):
    return partial(run_here, monkeypatch, capsys)
