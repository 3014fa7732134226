"""The demo: sample markets go onto a real Redis stream, and come out as liabilities and documents."""

import asyncio
import json
import shlex
from collections.abc import Sequence
from datetime import timedelta
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from redis.asyncio import Redis

from events.base import Raw
from ledger.book import Ledger
from ledger.charges import charges
from ledger.core.errors import Refused
from ledger.core.prose import counted
from ledger.deadlines import due
from ledger.documents import Document, documents
from ledger.explain import explain
from ledger.ingest import tick
from ledger.liabilities import liabilities
from ledger.verify import verify
from services import views
from services.cli.output import Format, progress, say, show
from services.demo.markets import Sample, samples
from services.documents.files import write_files
from services.formats import to_json
from services.settings import Settings
from services.stream.broker import CLOSE_RESULTS, CLOSES, connect, publish_events, running_broker
from services.workers import supervise
from services.workers.closes import close_worker
from services.workers.events import event_consumer

_MOST_SHOWN = 8
_MOST_LINES = 12


def run_demo(folder: Path | None) -> None:
    settings = demo_settings(folder)
    with settings.open_ledger() as ledger, running_broker(settings) as url:
        markets = samples(ledger.now().date() - timedelta(days=1))
        say("Chargebook demo. The markets are generated, and every name and figure in them is made up.\n")
        for market in markets:
            say(f"  {market.scheme:<6} {market.about}: {counted(len(market.events), 'event')}")
        stream_markets(ledger, url, settings, markets)
        for market in markets:
            _show_scheme(ledger, market.scheme)
        if faults := verify(ledger):
            raise Refused(*faults)
        papers = _write_documents(ledger, settings, markets)
    say("\nThe hash chain, the balances and a full replay agree. To look around:\n")
    say(f"  export CHARGEBOOK_HOME={shlex.quote(str(settings.folder()))}\n  chargebook --help")
    say("\nDocuments to open, each with its CSV and JSON beside it:\n")
    for paper in papers:
        say(f"  {paper}")


def demo_settings(folder: Path | None) -> Settings:
    """Made-up events must never reach a real ledger or stream, whatever the environment names."""
    if folder and folder.exists() and any(folder.iterdir()):
        raise Refused(f"{folder} is not empty, and the demo needs a folder of its own")
    home = folder or Path(mkdtemp(prefix="chargebook-demo-"))
    return Settings(home=home, database_url=None, redis_url=None, close_after_days=None)


def stream_markets(ledger: Ledger, url: str, settings: Settings, markets: Sequence[Sample]) -> None:
    """Publish the events and the requests to close, and run the workers until the last request is answered."""
    requests = [{"scheme": market.scheme, "period": period} for market in markets for period in market.closes]
    with connect(url) as redis:
        total = publish_events(redis, [Raw(to_json(event), "") for market in markets for event in market.events])
        for request in requests:
            redis.xadd(CLOSES, {"request": to_json(request)})
    refused: list[str] = []

    async def await_answers(stop: asyncio.Event) -> None:
        async with Redis.from_url(url) as redis:
            while not stop.is_set() and await redis.xlen(CLOSE_RESULTS) < len(requests):
                await asyncio.sleep(0.05)
            results: Any = await redis.xrange(CLOSE_RESULTS)
            refused.extend(reason for _, each in results for reason in json.loads(each[b"result"]).get("refused", ()))
        stop.set()

    with progress("Streaming through Redis", total) as advance:
        workers = {
            "event": event_consumer(ledger, url, settings, lambda receipt: advance(receipt.accepted)),
            "close": close_worker(ledger, url, settings),
            "demo": await_answers,
        }
        asyncio.run(supervise(workers, asyncio.Event()))
    if refused:
        raise Refused(*refused)
    tick(ledger)


def _write_documents(ledger: Ledger, settings: Settings, markets: Sequence[Sample]) -> list[Path]:
    """Each scheme's highest document and its lowest. Returns the PDFs."""
    chosen: dict[str, Document] = {}
    with ledger.read() as view:
        for market in markets:
            if issued := sorted(documents(view, scheme=market.scheme), key=lambda each: each.payable_minor):
                chosen |= {each.number: each for each in (issued[-1], issued[0])}
    paths = write_files(ledger, list(chosen.values()), settings.folder("documents"))
    return [path for path in paths if path.suffix == ".pdf"]


def _show_scheme(ledger: Ledger, name: str) -> None:
    with ledger.read() as view:
        title = f"{name}: {view.schemes[name].title}"
        say(f"\n{title}\n{'=' * len(title)}")
        owed = sorted(liabilities(view, scheme=name), key=lambda each: -abs(each.position.accrued_minor))
        _heading("Running liabilities", len(owed))
        show(map(views.liability, owed[:_MOST_SHOWN]), Format.TABLE, "Nothing is owed.")
        if soon := due(view, scheme=name, within_days=14):
            _heading("Deadlines in the next fortnight", len(soon), 3)
            show(map(views.deadline, soon[:3]), Format.TABLE, "")
        if largest := max(charges(view, scheme=name), key=lambda each: each.amount_minor, default=None):
            say(f"\nThe largest charge (chargebook explain {largest.id})\n")
            say(_shortened(explain(view, largest.id).text))
        issued = documents(view, scheme=name)
        _heading("Issued documents", len(issued))
        shown = ("number", "kind", "period", "party", "party_name", "total", "currency", "due_date")
        records = map(views.document, issued[:_MOST_SHOWN])
        show(({name: record[name] for name in shown} for record in records), Format.TABLE, "Nothing was issued.")


def _shortened(text: str) -> str:
    lines, kept = text.splitlines(), _MOST_LINES // 2
    if len(lines) > _MOST_LINES + 2:
        lines[kept:-kept] = [f"    ... {len(lines) - _MOST_LINES} more lines ..."]
    return "\n".join(lines)


def _heading(title: str, count: int, most: int = _MOST_SHOWN) -> None:
    say(f"\n{title}{f' ({most} of {count:,})' if count > most else ''}\n")
