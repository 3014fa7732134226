"""The service over HTTP: in this process, or as the real command."""

import json
from contextlib import contextmanager

import httpx
from fastapi.testclient import TestClient

from services.access import tokens
from services.access.callers import Role
from services.api.app import create_app
from services.api.context import Service
from tests.support.driver import event
from tests.support.processes import eventually, running


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def client_for(ledger, role=None, party=None, name=None, redis_url=None):
    headers = bearer(tokens.create(ledger, Role(role), party, name)[0]) if role else {}
    return TestClient(create_app(Service(ledger, redis_url)), headers=headers)


def all_items(client, path, **parameters):
    items, cursor = [], {}
    while True:
        page = client.get(path, params=parameters | cursor).raise_for_status().json()
        items += page["items"]
        if page["next"] is None:
            return items
        cursor = {"cursor": page["next"]}


def reason(answer, status):
    assert answer.status_code == status, answer.text
    assert set(answer.json()["error"]) == {"code", "message", "reasons"}
    return answer.json()["error"]["message"]


def new_spid(spid="S1", lp="LP1", at="2024-05-01T10:00:00"):
    """Left unanswered, it costs the provider R1A and then R1B."""
    return event("T002.0", spid=spid, lp=lp, at=at)


def log_lines(path):
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]]


@contextmanager
def started(log_path, *arguments, **settings):
    """A command that listens on a free port. Yields the process, and a function that waits for a client of it."""

    def address():
        assert process.poll() is None, log_path.read_text()
        return next((line["message"].split()[-1] for line in log_lines(log_path) if "http://" in line["message"]), None)

    def connect(token=None):
        return httpx.Client(base_url=eventually(address), headers=token and bearer(token), timeout=60, trust_env=False)

    with log_path.open("w") as log, running(*arguments, log=log, port=0, worker_port=0, **settings) as process:
        yield process, connect
