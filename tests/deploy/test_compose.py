"""No image is built here. The Compose file's own commands run as local processes, on real servers."""

import json
import signal
from contextlib import ExitStack

import yaml

from ledger.book import Ledger
from ledger.verify import verify
from services.access import tokens
from services.access.callers import Role
from services.settings import Settings
from services.stream.broker import CLOSES, OUTGOING
from tests.support.driver import event
from tests.support.http import new_spid, started
from tests.support.processes import ROOT, eventually
from tests.support.streams import send

SERVICES = yaml.safe_load((ROOT / "deploy/compose.yaml").read_text())["services"]
OURS = {name: service for name, service in SERVICES.items() if "build" in service}


def test_the_parts_work_together_as_separate_processes(postgres_url, redis_url, redis, home, tmp_path):
    def published(kind):
        return [json.loads(each[b"event"]) for _, each in redis.xrange(OUTGOING) if each[b"type"] == kind.encode()]

    with ExitStack() as stack:
        settings = {"database_url": postgres_url, "redis_url": redis_url, "home": home}
        parts = {
            f"{name}-{n}": stack.enter_context(started(tmp_path / f"{name}-{n}.log", *service["command"], **settings))
            for name, service in OURS.items()
            for n in range(service.get("deploy", {}).get("replicas", 1))
        }
        for _, connect in parts.values():
            with connect() as probe:
                assert [probe.get(path).status_code for path in ("/readyz", "/metrics")] == [200, 401]
        ledger = stack.enter_context(Ledger(postgres_url))
        api = stack.enter_context(parts["api-0"][1](tokens.create(ledger, Role.OPERATOR)[0]))

        send(redis, [new_spid()])
        eventually(lambda: len(published("charge.posted")) == 2)  # Only the clock can bring these about.
        qr = event("cma.settlement", party="LP1", period="2024-25-Q1", amount=10**6)
        assert api.post("/v1/events", json=[qr]).json()["accepted"] == 1
        redis.xadd(CLOSES, {"request": json.dumps({"scheme": "cma", "period": "2024-25-Q1"})})
        [issued] = eventually(lambda: published("document.issued"))
        assert api.get("/v1/documents").json()["items"] == [issued["document"]]
        eventually((home / "documents" / f"{issued['document']['number']}.pdf").exists)

        for process, _ in parts.values():
            process.send_signal(signal.SIGTERM)
        assert {name: process.wait(60) for name, (process, _) in parts.items()} == dict.fromkeys(parts, 0)
        assert verify(ledger) == []


def test_the_files_name_real_settings_and_real_sources():
    dockerfile = (ROOT / "deploy/Dockerfile").read_text()
    named = {word.partition("=")[0] for word in dockerfile.split() if word.startswith("CHARGEBOOK_")}
    named |= {name for service in OURS.values() for name in service["environment"]}
    assert named <= {f"CHARGEBOOK_{name.upper()}" for name in Settings.model_fields}
    copies = [
        line.split()[1:-1] for line in dockerfile.splitlines() if line.startswith("COPY") and "--from" not in line
    ]
    assert copies and all((ROOT / source).exists() for sources in copies for source in sources)
