import json

import jsonschema_rs
import pytest

from ledger.ingest import ingest
from services.contracts.schemas import event_schema
from services.settings import Settings
from services.stream.broker import OUTGOING
from services.workers.deadlines import deadline_watch, note_near_deadlines
from services.workers.outbox import outbox_relay, unpublished
from tests.support.driver import event, raws, voided
from tests.support.http import new_spid
from tests.support.processes import eventually
from tests.support.streams import at_memory_limit, working


def waiting(book):
    with book.ledger.read() as view:
        return unpublished(view)


@pytest.fixture
def relay(redis_url, redis):
    """Runs a new relay until it has caught up, and returns all that is on the stream."""

    def run(book, **settings):
        with working(outbox_relay(book.ledger, redis_url, Settings(**settings))):
            eventually(lambda: not waiting(book))
        return [json.loads(fields[b"event"]) for _, fields in redis.xrange(OUTGOING)]

    return run


def test_each_kind_of_event_goes_out_once_as_its_schema_says(any_book, relay):
    any_book.take(mistake := new_spid("S1"), new_spid("S2"), as_of="2024-05-08")
    note_near_deadlines(any_book.ledger, 3)
    any_book.take(event("cma.settlement", party="LP1", period="2024-25-Q1", amount=10**6), as_of="2024-05-10")
    relay(any_book)
    any_book.take(voided(mistake))
    [document] = any_book.documents("cma", "2024-25-Q1")
    sent = relay(any_book)
    assert [each["type"] for each in sent] == [
        *["deadline.near"] * 2,
        *["charge.posted"] * 2,
        "charge.reversed",
        "charge.posted",
        "document.issued",
    ]
    for each in sent:
        jsonschema_rs.validate(event_schema(any_book.ledger.schemes, each["type"]), each, validate_formats=True)
    [posted] = [each for each in sent if each.get("entry") == sent[4]["reverses"]]
    assert posted["charge"] == sent[4]["charge"]
    assert sent[-1]["document"]["number"] == document.number


def test_what_was_rolled_back_never_goes_out(book, relay):
    late = [new_spid(), new_spid("S2", at="2024-06-28T10:00:00")]
    ingest(book.ledger, raws(late), dry_run=True)
    assert relay(book) == []
    book.take(*late)
    assert len(relay(book)) == 2


def test_a_crash_before_the_cursor_moves_repeats_events_under_the_same_ids(book, relay):
    book.take(new_spid(), as_of="2024-06-30")
    first = relay(book)
    book.sql("DELETE FROM cursors")
    assert relay(book) == first * 2 != []


def test_events_wait_while_redis_refuses_them(book, redis, redis_url, caplog):
    book.take(new_spid(), as_of="2024-06-30")
    redis.set(OUTGOING, "not a stream")
    with working(outbox_relay(book.ledger, redis_url, Settings())):
        eventually(lambda: "the outbox waits" in caplog.text)
        assert waiting(book) == 2
        redis.delete(OUTGOING)
        eventually(lambda: not waiting(book))
    assert redis.xlen(OUTGOING) == 2


def test_old_events_make_room_unless_a_group_has_not_read_them(book, relay, redis):
    book.take(new_spid("S1"), new_spid("S2"), as_of="2024-06-30")
    assert [each["entry"] for each in relay(book, outgoing_kept=3)] == [2, 3, 4]
    redis.xgroup_create(OUTGOING, "billing", id=redis.xrange(OUTGOING)[0][0])
    book.take(new_spid("S3"), new_spid("S4"))
    assert [each["entry"] for each in relay(book, outgoing_kept=3)] == [3, 4, 5, 6, 7, 8]


def test_a_full_redis_is_given_room_once_a_group_has_read(book, relay, redis, redis_url):
    redis.xgroup_create(OUTGOING, "billing", "0", mkstream=True)
    book.take(new_spid("S1"), new_spid("S2"), as_of="2024-06-30")
    assert len(relay(book, outgoing_kept=1)) == 4
    book.take(new_spid("S3"))
    with at_memory_limit(redis), working(outbox_relay(book.ledger, redis_url, Settings(outgoing_kept=1))):
        redis.xreadgroup("billing", "clerk", {OUTGOING: ">"}, noack=True)
        eventually(lambda: redis.xlen(OUTGOING) == 1)
        assert waiting(book) == 2
    assert [each["entry"] for each in relay(book)] == [4, 5, 6]


def test_a_deadline_is_announced_once_and_only_when_near(book, relay):
    book.take(new_spid())
    note_near_deadlines(book.ledger, 3)
    assert relay(book) == []
    book.take(as_of="2024-05-08")
    with working(deadline_watch(book.ledger, 3)):
        eventually(lambda: waiting(book))
    note_near_deadlines(book.ledger, 3)
    [sent] = relay(book)
    assert (sent["deadline"]["party"], sent["deadline"]["measure"]) == ("LP1", "R1A")
