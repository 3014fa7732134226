"""Commands that run the service."""

import logging
from contextlib import nullcontext
from typing import Annotated

import typer

from services.logs import start_logging
from services.settings import Settings, load_settings
from services.workers import Kind

app = typer.Typer()
log = logging.getLogger(__name__)

PortOption = Annotated[int | None, typer.Option(min=0, max=65535, help="Default: 8000. 0 takes a free port.")]
HostOption = Annotated[str | None, typer.Option(help="Default: 127.0.0.1. Put TLS in front of any other address.")]


@app.command()
def serve(port: PortOption = None, host: HostOption = None) -> None:
    """Run the consumer, the clock, the close worker, the outbox, the API and the pages in one process."""
    from services.api.server import listen
    from services.service import run_service
    from services.stream.broker import running_broker

    settings = _start(port=port, host=host)
    with (
        listen(settings.host, settings.port) as listener,
        settings.open_ledger() as ledger,
        running_broker(settings) as url,
    ):
        if not settings.redis_url:
            log.info("the embedded Redis is at %s", url)
        run_service(ledger, url, settings, listener)


@app.command()
def api(port: PortOption = None, host: HostOption = None) -> None:
    """Run the API and the pages alone. Any number may run."""
    from services.api.server import listen
    from services.service import run_service
    from services.stream.broker import broker_url

    settings = _start(port=port, host=host)
    url = broker_url(settings) if settings.redis_url else None
    with listen(settings.host, settings.port) as listener, settings.open_ledger() as ledger:
        run_service(ledger, url, settings, listener, kinds=())


@app.command()
def worker(
    kinds: Annotated[list[Kind] | None, typer.Argument(help="What to work on. Default: events.")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Answer probes and give metrics here.")] = None,
    host: HostOption = None,
) -> None:
    """Run a stream consumer alone, or other workers. Any number may run."""
    from services.api.server import listen
    from services.service import run_workers
    from services.stream.broker import broker_url

    settings, chosen = _start(worker_port=port, host=host), set(kinds or [Kind.EVENTS])
    url = None if chosen == {Kind.CLOCK} else broker_url(settings)
    probes = nullcontext() if settings.worker_port is None else listen(settings.host, settings.worker_port)
    with probes as listener, settings.open_ledger() as ledger:
        run_workers(ledger, url, settings, listener, chosen)


def _start(**options: object) -> Settings:
    """Options that were given stand over the environment."""
    # An empty host would mean every address.
    settings = load_settings().model_copy(
        update={name: each for name, each in options.items() if each not in (None, "")}
    )
    start_logging(settings)
    return settings
