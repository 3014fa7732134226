"""The demo as a service: the sample markets up to yesterday, and then new events as they happen."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from itertools import count
from pathlib import Path
from random import Random

from redis.asyncio import Redis

from ledger.book import Ledger
from ledger.deadlines import due
from services.access import tokens
from services.access.callers import Role
from services.api.server import address, listen
from services.cli.output import say
from services.demo.feeds import Feed, feeds
from services.demo.markets import samples
from services.demo.tour import demo_settings, stream_markets
from services.formats import to_json
from services.logs import start_logging
from services.service import run_service
from services.stream.broker import EVENTS, running_broker
from services.workers import Worker, pause

_BETWEEN_EVENTS_S = 1.0


def serve_demo(folder: Path | None, port: int) -> None:
    with listen("127.0.0.1", port) as listener:
        settings = demo_settings(folder)
        with settings.open_ledger() as ledger, running_broker(settings) as url:
            say("Chargebook demo. The markets are generated, and every name and figure in them is made up.")
            markets = samples(ledger.now().date() - timedelta(days=1))
            stream_markets(ledger, url, settings, markets)
            say(f"\nOpen {address(listener)} and sign in with a token:\n")
            for role, party in ((Role.OPERATOR, None), (Role.PARTY, _busiest(ledger))):
                say(f"  {tokens.create(ledger, role, party)[0]}  {f'what {party} sees' if party else 'the operator'}")
            say(f"\nNew events arrive every second. Ctrl-C stops it, and the ledger stays in {settings.folder()}")
            start_logging(settings.model_copy(update={"log_format": "text", "log_level": "warning"}))
            run_service(ledger, url, settings, listener, {"market": _market(ledger, url, feeds(markets, Random(1)))})


def _market(ledger: Ledger, url: str, sources: Sequence[Feed]) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        ids = count(1)
        async with Redis.from_url(url) as redis:
            while not stop.is_set():
                now = ledger.now().replace(microsecond=0)
                for fields in (fields for source in sources for fields in source(now)):
                    await redis.xadd(EVENTS, {"event": to_json({"id": f"live-{next(ids):06}", **fields})})
                await pause(stop, _BETWEEN_EVENTS_S)

    return run


def _busiest(ledger: Ledger) -> str:
    """The party with the most deadlines, so that its page has much to show."""
    with ledger.read() as view:
        [(party, _)] = Counter(each.deadline.party for each in due(view)).most_common(1)
    return party
