import asyncio
import signal
import socket

import pytest
from fastapi.testclient import TestClient
from redis import Redis

from ledger.backup import backup
from ledger.core.errors import Unavailable
from ledger.store.database import sqlite_url
from ledger.store.service import WarningRow
from services.access import tokens
from services.access.callers import Role
from services.api.app import create_app
from services.api.context import Service
from services.stream.broker import EVENTS, GROUP, OUTGOING
from services.stream.embedded import socket_path, socket_url
from services.workers import supervise
from services.workers.backlog import backlog
from tests.support.driver import event
from tests.support.http import client_for, log_lines, new_spid, reason, started
from tests.support.processes import eventually
from tests.support.streams import send


def test_serve_keeps_what_it_acknowledged_through_a_kill_and_stops_cleanly(cli, home, tmp_path, monkeypatch):
    token = cli("token", "create", "--role", "operator", "--name", "ops").out.strip()
    with started(tmp_path / "first.log", "serve", home=home) as (process, connect), connect(token) as client:
        assert client.base_url.host == "127.0.0.1"
        assert socket_path(home / "broker").stat().st_mode & 0o077 == 0
        assert client.post("/v1/events", json=[new_spid()]).json()["accepted"] == 1
        process.kill()
    with started(tmp_path / "again.log", "serve", home=home) as (process, connect), connect(token) as client:
        eventually(lambda: len(client.get("/v1/charges").json()["items"]) == 2)
        with Redis.from_url(socket_url(home / "broker")) as redis:
            send(redis, [new_spid("S2")])
            eventually(lambda: redis.xlen(OUTGOING) >= 4)
        taken = 'chargebook_events_taken_total{outcome="accepted",source="stream"} 1.0'
        eventually(lambda: taken in client.get("/metrics").text)
        assert 'route="/v1/charges",status="200"' in client.get("/metrics").text
        assert cli("backup", tmp_path / "saved.gz", "--format", "json").json["events"] == 2
        monkeypatch.setenv("CHARGEBOOK_HOME", str(tmp_path / "other"))
        assert (cli("restore", tmp_path / "saved.gz").status, cli("verify").status) == (0, 0)
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0
    lines = log_lines(tmp_path / "again.log")
    assert {(each["caller"], each["status"]) for each in lines if each.get("path") == "/v1/charges"} == {("ops", 200)}
    assert lines[-1]["message"] == "stopped cleanly" and token not in str(lines)


def test_a_worker_that_dies_fails_the_probes_and_stops_the_rest(book):
    service, seen = Service(book.ledger), []
    client = TestClient(create_app(service))

    async def dies(stop):
        raise RuntimeError("no more")

    async def watches(stop):
        await stop.wait()
        seen.extend(client.get(path).status_code for path in ("/healthz", "/readyz"))

    assert client.get("/healthz").status_code == 200
    with pytest.raises(Unavailable, match="the clock worker failed: no more"):
        asyncio.run(supervise({"clock": dies, "other": watches}, asyncio.Event(), service.faults))
    assert seen == [503, 503]


def test_without_redis_the_service_is_alive_and_not_ready(book, tmp_path):
    client = client_for(book.ledger, "operator", redis_url=f"unix://{tmp_path}/gone.sock")
    assert client.get("/healthz").status_code == 200
    assert "gone.sock" not in reason(client.get("/readyz"), 503)
    assert "chargebook_redis_up 0.0" in client.get("/metrics").text


def test_lag_counts_what_is_unread_or_unacknowledged(redis, redis_url):
    assert backlog(redis_url).events == 0
    ids = send(redis, [new_spid(), new_spid(), new_spid()])
    assert backlog(redis_url).events == 3
    redis.xgroup_create(EVENTS, GROUP, id="0")
    redis.xreadgroup(GROUP, "one", {EVENTS: ">"}, count=2)
    redis.xack(EVENTS, GROUP, ids[0])
    assert backlog(redis_url).events == 2 and backlog(redis_url).oldest_s > 0
    redis.xreadgroup(GROUP, "one", {EVENTS: ">"})
    redis.xack(EVENTS, GROUP, *ids)
    assert backlog(redis_url) == (0, 0)


def test_a_port_in_use_is_a_plain_refusal(tmp_path, home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with started(tmp_path / "log", "serve", "--port", port, home=home) as (process, _):
            assert process.wait(60) == 1
    assert (tmp_path / "log").read_text().startswith(f"chargebook: cannot listen on 127.0.0.1 port {port}")


def test_a_service_that_runs_on_an_empty_database_takes_a_restore_and_carries_on(book, cli, home, tmp_path):
    token = tokens.create(book.ledger, Role.OPERATOR)[0]
    book.take(new_spid(), event("cma.settlement", party="LP1", period="2024-25-Q1", amount=10**6))
    backup(book.ledger, tmp_path / "saved.gz")
    with started(tmp_path / "log", "serve", home=home) as (_, connect), connect(token) as client:
        assert client.get("/v1/charges").status_code == 401
        assert cli("restore", tmp_path / "saved.gz").status == 0
        eventually(lambda: len(client.get("/v1/charges").json()["items"]) == 2)  # The clock brings them about.
        [invoice] = client.post("/v1/closes", json={"scheme": "cma", "period": "2024-25-Q1"}).json()["documents"]
        assert (home / "documents" / f"{invoice['number']}.pdf").exists()
        assert cli("verify").status == 0


def test_a_process_whose_worker_dies_says_so_and_exits(book, home, tmp_path):
    url = sqlite_url(tmp_path / "book.db")
    with started(tmp_path / "log", "serve", home=home, database_url=url) as (process, connect):
        with connect() as client:
            assert client.get("/healthz").status_code == 200
        with book.ledger.database.write() as tx:
            tx.insert(WarningRow, [(1, "damaged", "not JSON")])
        assert process.wait(60) == 1
    assert "the outbox worker failed" in (tmp_path / "log").read_text().splitlines()[-1]
