"""A request to close a period, and its answer."""

import logging
from collections.abc import Callable, Sequence

from pydantic import BaseModel, ConfigDict, StrictBool, ValidationError

from events.base import Raw, Refusal
from events.fields import Day, Name
from events.parsing import decode, describe
from ledger.book import Ledger
from ledger.close import MadeAlready, Result, close_in_full
from ledger.core.errors import Refused
from ledger.core.prose import counted
from ledger.documents import Document
from ledger.ingest import ingest
from services import views
from services.documents import records
from services.stream.broker import CLOSES
from services.stream.consumer import StreamEntry
from services.stream.entries import unwrap

log = logging.getLogger(__name__)

Issued = Callable[[Sequence[Document]], None]  # Is told of documents once they are committed.


class CloseRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    scheme: Name
    period: Name
    on: Day | None = None
    party: Name | None = None
    interim: StrictBool = False

    def carry_out(self, ledger: Ledger, *, dry_run: bool = False, entry: str | None = None) -> Result:
        """`entry` is the id of the stream's entry that asked for it."""
        request = entry and f"{CLOSES} {entry} {self.model_dump_json(exclude_defaults=True)}"
        return close_in_full(
            ledger,
            self.scheme,
            self.period,
            on=self.on,
            party=self.party,
            interim=self.interim,
            dry_run=dry_run,
            request=request,
        )


def close_record(result: Result) -> views.Record:
    return {
        "documents": list(map(views.document, result.documents)),
        "retained": list(map(records.retained, result.retained)),
    }


def answer(ledger: Ledger, entry: StreamEntry, issued: Issued) -> views.Record:
    message = unwrap(CLOSES, entry, b"request")
    try:
        request = _request(message)
        result = request.carry_out(ledger, entry=entry[0].decode())
    except MadeAlready as made:
        log.info("the close asked for by %s was already made", message.where)
        issued(made.documents)  # The worker that made it may have died before this.
        return _answer_again(ledger, request, made.documents)
    except Refused as refusal:
        log.warning("refused the close asked for by %s: %s", message.where, refusal)
        ingest(ledger, [Refusal(message.text, message.where, str(refusal))], "stream")
        return {"refused": refusal.reasons}
    log.info("closed %s %s: %s", request.scheme, request.period, counted(len(result.documents), "document"))
    issued(result.documents)
    return close_record(result)


def _answer_again(ledger: Ledger, request: CloseRequest, documents: list[Document]) -> views.Record:
    """The record does not hold what a close retained, so it is worked out again, or else given as unknown."""
    try:
        return close_record(Result(documents, request.carry_out(ledger, dry_run=True).retained))
    except Refused:
        return {**close_record(Result(documents, ())), "retained": None}


def _request(message: Raw | Refusal) -> CloseRequest:
    if isinstance(message, Refusal):
        raise Refused(message.reason)
    try:
        return CloseRequest.model_validate(decode(message.text))
    except ValidationError as faults:
        raise Refused(describe(faults, CloseRequest.model_fields)) from None
    except ValueError as fault:
        raise Refused(str(fault)) from None
