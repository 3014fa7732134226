"""The whole service in one process."""

import logging
import socket
from collections.abc import Mapping

from ledger.book import Ledger
from services.api.app import create_app
from services.api.context import Service
from services.api.server import address, http_worker
from services.settings import Settings
from services.workers import Worker, run_until_signalled
from services.workers.clock import clock_worker
from services.workers.closes import close_schedule, close_worker
from services.workers.events import event_consumer

log = logging.getLogger(__name__)


def run_service(
    ledger: Ledger, url: str, settings: Settings, listener: socket.socket, also: Mapping[str, Worker] | None = None
) -> None:
    """Every worker, the API and the pages, with any workers in `also`, until SIGTERM or Ctrl-C."""
    service = Service(ledger, url)
    workers = {
        "event": event_consumer(ledger, url, settings),
        "clock": clock_worker(ledger),
        "close": close_worker(ledger, url, settings),
        "http": http_worker(create_app(service), listener),
    }
    if settings.close_after_days is not None:
        workers["schedule"] = close_schedule(ledger, url, settings.close_after_days)
    log.info("serving %s at %s", ledger.database, address(listener))
    run_until_signalled({**workers, **(also or {})}, service.faults)
