"""Commands that run the service."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from services.settings import load_settings

app = typer.Typer()
log = logging.getLogger(__name__)


@app.command()
def serve() -> None:
    """Run the consumer, the clock and the close worker in one process."""
    from services.stream.broker import running_broker
    from services.workers import run_until_signalled
    from services.workers.clock import clock_worker
    from services.workers.closes import close_schedule, close_worker
    from services.workers.events import event_consumer

    settings = load_settings()
    _start_logging()
    with settings.open_ledger() as ledger, running_broker(settings) as url:
        workers = {
            "event": event_consumer(ledger, url, settings),
            "clock": clock_worker(ledger),
            "close": close_worker(ledger, url, settings),
        }
        if settings.close_after_days is not None:
            workers["schedule"] = close_schedule(ledger, url, settings.close_after_days)
        log.info("serving %s%s", ledger.database, "" if settings.redis_url else f"; Redis is at {url}")
        run_until_signalled(workers)


@app.command()
def worker() -> None:
    """Run a stream consumer alone. Any number may run."""
    from services.stream.broker import broker_url
    from services.workers import run_until_signalled
    from services.workers.events import event_consumer

    settings = load_settings()
    _start_logging()
    url = broker_url(settings)
    with settings.open_ledger() as ledger:
        log.info("consuming into %s", ledger.database)
        run_until_signalled({"event": event_consumer(ledger, url, settings)})


@app.command()
def demo(
    folder: Annotated[Path | None, typer.Option(help="A new or empty folder. Default: a temporary one.")] = None,
) -> None:
    """Run a sample market through the stream to issued documents, in a folder of its own."""
    from services.demo.tour import run_demo

    run_demo(folder)


def _start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("services").setLevel(logging.INFO)
