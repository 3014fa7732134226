"""The parts of the service, to run in one process or in several."""

import logging
import socket
import sys
from collections.abc import Collection, Mapping
from functools import partial

from ledger.book import Ledger
from services.api.app import create_app, probe_app
from services.api.context import Service
from services.api.server import address, http_worker
from services.documents.files import file_unattended
from services.settings import Settings
from services.workers import Kind, Worker, run_until_signalled
from services.workers.clock import clock_worker
from services.workers.closes import close_schedule, close_worker
from services.workers.deadlines import deadline_watch
from services.workers.events import event_consumer
from services.workers.outbox import outbox_relay

log = logging.getLogger(__name__)

# A request gives up the interpreter at each query, and by default then waits 5 ms for a busy worker to hand it back.
_SWITCH_S = 0.0002


def run_service(
    ledger: Ledger,
    url: str | None,
    settings: Settings,
    listener: socket.socket,
    also: Mapping[str, Worker] | None = None,
    kinds: Collection[Kind] = tuple(Kind),
) -> None:
    """The API and the pages, with these kinds of worker and any in `also`, until SIGTERM or Ctrl-C."""
    sys.setswitchinterval(_SWITCH_S)
    service = Service(ledger, url, partial(file_unattended, ledger, settings=settings))
    workers = {**_workers(service, settings, kinds), "http": http_worker(create_app(service), listener), **(also or {})}
    log.info("serving %s at %s", ledger.database, address(listener))
    run_until_signalled(workers, service.faults)


def run_workers(
    ledger: Ledger, url: str | None, settings: Settings, listener: socket.socket | None, kinds: Collection[Kind]
) -> None:
    """With a listener, they answer probes and give metrics."""
    service = Service(ledger, url, partial(file_unattended, ledger, settings=settings))
    workers = _workers(service, settings, kinds)
    log.info("working on %s: %s", ledger.database, ", ".join(workers))
    if listener:
        workers["http"] = http_worker(probe_app(service), listener)
        log.info("probes are at %s", address(listener))
    run_until_signalled(workers, service.faults)


def _workers(service: Service, settings: Settings, kinds: Collection[Kind]) -> dict[str, Worker]:
    """Only the clock can work without Redis."""
    ledger, url = service.ledger, service.redis_url
    workers = {"clock": clock_worker(ledger)} if Kind.CLOCK in kinds else {}
    if url and Kind.EVENTS in kinds:
        workers["event"] = event_consumer(ledger, url, settings, partial(service.metrics.count, source="stream"))
    if url and Kind.CLOSE in kinds:
        workers["close"] = close_worker(ledger, url, settings, service.issued)
        if settings.close_after_days is not None:
            workers["schedule"] = close_schedule(ledger, url, settings.close_after_days, service.issued)
    if url and Kind.OUTBOX in kinds:
        workers["outbox"] = outbox_relay(ledger, url, settings)
        workers["deadline"] = deadline_watch(ledger, settings.warn_within_days)
    return workers
