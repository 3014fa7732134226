"""The close worker: closes a period when a message asks for it, or on a schedule."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pydantic import BaseModel, ConfigDict, StrictBool, ValidationError
from redis.asyncio import Redis

from events.base import Raw, Refusal
from events.fields import Day, Name
from events.parsing import decode, describe
from ledger.book import Ledger
from ledger.close import Result, close, close_in_full, unclosed
from ledger.core.errors import Refused
from ledger.core.prose import counted
from ledger.documents import Document
from ledger.ingest import ingest
from services import views
from services.documents import records
from services.formats import to_json
from services.settings import Settings
from services.stream.broker import CLOSE_RESULTS, CLOSES, EVENTS, GROUP
from services.stream.consumer import Consumer, StreamEntry
from services.stream.entries import unwrap
from services.stream.groups import EntryId, entry_id, first_needed
from services.workers import Worker, pause, persist
from services.workers.insisting import insist

log = logging.getLogger(__name__)

Issued = Callable[[Sequence[Document]], None]  # Is told of documents once they are committed.

_RESULTS_KEPT = 1000
_SCHEDULE_S = 60.0


class CloseRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    scheme: Name
    period: Name
    on: Day | None = None
    party: Name | None = None
    interim: StrictBool = False

    def carry_out(self, ledger: Ledger, *, dry_run: bool = False) -> Result:
        return close_in_full(
            ledger, self.scheme, self.period, on=self.on, party=self.party, interim=self.interim, dry_run=dry_run
        )


def close_record(result: Result) -> views.Record:
    return {
        "documents": list(map(views.document, result.documents)),
        "retained": list(map(records.retained, result.retained)),
    }


def close_worker(ledger: Ledger, url: str, settings: Settings, issued: Issued = lambda documents: None) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        async def handle(entries: Sequence[StreamEntry]) -> bool:
            for entry in entries:
                if not await _events_taken(redis, stop):
                    return False
                request = unwrap(CLOSES, entry, b"request")
                if (result := await persist(partial(_answer, ledger, request, issued), stop)) is None:
                    return False
                answer: Any = {"request": entry[0], "result": to_json(result)}
                if not await insist(
                    partial(redis.xadd, CLOSE_RESULTS, answer, maxlen=_RESULTS_KEPT), stop, "an answer"
                ):
                    return False
            return True

        async with Redis.from_url(url, socket_timeout=30) as redis:
            await Consumer(url, CLOSES, handle, batch_size=1, reclaim_after_s=settings.reclaim_after_s).run(stop)

    return run


def close_schedule(ledger: Ledger, url: str, after_days: int, issued: Issued = lambda documents: None) -> Worker:
    """A close that is refused is tried again, as the input that it lacks may come."""
    said: dict[str, str] = {}

    def close_what_is_due() -> None:
        for scheme, period, party in unclosed(ledger, after_days):
            name = " ".join(filter(None, (scheme.name, period.label, party)))
            try:
                documents = close(ledger, scheme.name, period.label, party=party, only_first=True)
                log.info("closed %s on schedule: %s", name, counted(len(documents), "document"))
                issued(documents)
            except Refused as refusal:
                if said.get(name) != str(refusal):
                    log.warning("%s is due to close, and cannot yet: %s", name, refusal)
                said[name] = str(refusal)

    async def run(stop: asyncio.Event) -> None:
        async with Redis.from_url(url, socket_timeout=30) as redis:
            while await _events_taken(redis, stop):
                await persist(close_what_is_due, stop)
                await pause(stop, _SCHEDULE_S)

    return run


def _answer(ledger: Ledger, message: Raw | Refusal, issued: Issued) -> views.Record:
    try:
        request = _request(message)
        result = request.carry_out(ledger)
    except Refused as refusal:
        log.warning("refused the close asked for by %s: %s", message.where, refusal)
        ingest(ledger, [Refusal(message.text, message.where, str(refusal))], "stream")
        return {"refused": refusal.reasons}
    log.info("closed %s %s: %s", request.scheme, request.period, counted(len(result.documents), "document"))
    issued(result.documents)
    return close_record(result)


def _request(message: Raw | Refusal) -> CloseRequest:
    if isinstance(message, Refusal):
        raise Refused(message.reason)
    try:
        return CloseRequest.model_validate(decode(message.text))
    except ValidationError as faults:
        raise Refused(describe(faults, CloseRequest.model_fields)) from None
    except ValueError as fault:
        raise Refused(str(fault)) from None


async def _events_taken(redis: Redis, stop: asyncio.Event) -> bool:
    """Wait until every event that is on the stream now is in the ledger, so that a close does not overtake it."""

    async def wait() -> None:
        newest = None
        while not stop.is_set() and (last := await _last_event(redis)):
            newest = newest or last
            if (await first_needed(redis, EVENTS)).get(GROUP, newest) > newest:
                return
            await pause(stop, 0.05)

    return await insist(wait, stop, "a close") and not stop.is_set()


async def _last_event(redis: Redis) -> EntryId | None:
    last: Any = await redis.xrevrange(EVENTS, count=1)
    return entry_id(last[0][0]) if last else None
