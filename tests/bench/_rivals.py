"""What Chargebook's consumer is measured against: `python -m tests.bench._rivals plain|bare`.

Both use its contracts, its events table and its durability settings, and neither has rules or a ledger.
"""

import asyncio
import json
import sys
from itertools import count

from faststream import FastStream
from faststream.redis import RedisBroker, StreamSub
from sqlmodel import Session

from events.parsing import load
from ledger.store.tables import EventRow
from services.settings import load_settings
from services.stream.broker import EVENTS, GROUP
from services.stream.consumer import Consumer
from services.tuning import tune_for_batches
from services.workers import run_until_signalled

settings = load_settings()
ledger = settings.open_ledger()
contracts, seqs = ledger.schemes.contracts, count(1)


def plain():
    """One FastStream message and one ORM transaction an event."""
    broker = RedisBroker(settings.redis_url, logger=None)
    engine = ledger.database._engine.execution_options(
        isolation_level="SERIALIZABLE" if ledger.database.is_sqlite else "READ COMMITTED"
    )

    @broker.subscriber(stream=StreamSub(EVENTS, group=GROUP, consumer="plain", max_records=1))
    async def on_message(message: dict):
        fields = message["event"]
        text = fields if isinstance(fields, str) else json.dumps(fields)
        event = load(text, contracts)
        names = {"id": event.id, "revision": event.revision, "type": event.type}
        with Session(engine) as session:
            session.add(EventRow(seq=next(seqs), batch=0, **names, body=text, source="", sender="", digest=""))
            session.commit()

    asyncio.run(FastStream(broker, logger=None).run())


def bare():
    """Read a batch, validate it, and insert it in bulk."""

    async def handle(entries):
        rows = []
        for id, fields in entries:
            event = load(text := fields[b"event"].decode(), contracts)
            rows.append((next(seqs), 0, event.id, event.revision, event.type, text, id.decode(), "", ""))
        with ledger.database.write() as tx:
            tx.insert(EventRow, rows)
        return True

    tune_for_batches()
    consumer = Consumer(settings.redis_url, EVENTS, handle, batch_size=settings.batch_size, reclaim_after_s=60)
    run_until_signalled({"bare": consumer.run})


{"plain": plain, "bare": bare}[sys.argv[1]]()
