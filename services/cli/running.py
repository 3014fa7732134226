"""Commands that run the service."""

import logging
from typing import Annotated

import typer

from services.settings import load_settings

app = typer.Typer()
log = logging.getLogger(__name__)

PortOption = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 takes a free one.")]
HostOption = Annotated[str, typer.Option(help="The address to listen on. Put TLS in front of any but loopback.")]


@app.command()
def serve(port: PortOption = 8000, host: HostOption = "127.0.0.1") -> None:
    """Run the consumer, the clock, the close worker, the API and the pages in one process."""
    from services.api.server import listen
    from services.service import run_service
    from services.stream.broker import running_broker

    settings = load_settings()
    _start_logging()
    with listen(host, port) as listener, settings.open_ledger() as ledger, running_broker(settings) as url:
        if not settings.redis_url:
            log.info("the embedded Redis is at %s", url)
        run_service(ledger, url, settings, listener)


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


def _start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("services").setLevel(logging.INFO)
