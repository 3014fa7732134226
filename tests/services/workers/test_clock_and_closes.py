import json
from contextlib import ExitStack
from datetime import UTC, datetime

from ledger.documents import documents
from ledger.ingest import tick
from services.settings import Settings
from services.stream.broker import CLOSE_RESULTS, CLOSES, GROUP
from services.workers.clock import clock_worker
from services.workers.closes import close_schedule, close_worker
from services.workers.events import event_consumer
from tests.ledger.schemes.cma.market import settlement, transaction
from tests.support.processes import eventually
from tests.support.streams import at_memory_limit, send, working


def unanswered(count=1):
    return [transaction("T002.0", "2024-05-01", spid=f"S{n}", lp="LP1") for n in range(count)]


def issued(book):
    with book.ledger.read() as view:
        return [(each.period, each.total_minor) for each in documents(view)]


def test_a_missed_deadline_posts_its_charge_with_no_further_event(book):
    book.now = datetime(2024, 5, 9, 16, 59, 58, tzinfo=UTC)
    book.take(*unanswered())
    assert tick(book.ledger)
    book.now = datetime(2024, 5, 9, 16, 59, 59, tzinfo=UTC)
    assert not tick(book.ledger)
    with working(clock_worker(book.ledger)):
        assert book.owed() == []
        book.now = datetime(2024, 5, 9, 17, tzinfo=UTC)
        assert eventually(book.owed) == ["R1A LP1>CMA 2024-05-10 25.00"]


def test_a_message_closes_a_period_after_the_events_that_came_before_it(book, redis, redis_url):
    send(redis, [*unanswered(30), settlement("LP1", 1, "9000000")])
    for request in ('{"scheme": "cma", "period": "2024-25-Q1"}', '{"scheme": "cma", "period": "May"}', "{"):
        redis.xadd(CLOSES, {"request": request})
    settings = Settings(batch_size=2)
    with working(close_worker(book.ledger, redis_url, settings), event_consumer(book.ledger, redis_url, settings)):
        eventually(lambda: redis.xlen(CLOSE_RESULTS) == 3)
    good, wrong, broken = (json.loads(fields[b"result"]) for _, fields in redis.xrange(CLOSE_RESULTS))
    assert [(each["number"], each["total"]) for each in good["documents"]] == [("CMA-000001", "1200.00")]
    assert "is not a quarter" in wrong["refused"][0]
    assert "not valid JSON" in broken["refused"][0]
    assert book.status().refused == 2


def test_the_answer_to_a_close_waits_for_redis_and_the_close_is_made_once(book, redis, redis_url, caplog):
    book.take(*unanswered(), settlement("LP1", 1, "9000000"))
    redis.xgroup_create(CLOSES, GROUP, "0", mkstream=True)
    redis.xadd(CLOSES, {"request": '{"scheme": "cma", "period": "2024-25-Q1"}'})
    with ExitStack() as full:
        full.enter_context(at_memory_limit(redis))
        with working(close_worker(book.ledger, redis_url, Settings(reclaim_after_s=0.1))):
            eventually(lambda: caplog.text.count("maxmemory") >= 2)
            full.close()
            [(_, answer)] = eventually(lambda: redis.xrange(CLOSE_RESULTS))
    assert [each["number"] for each in json.loads(answer[b"result"])["documents"]] == ["CMA-000001"]
    assert book.sql("SELECT COUNT(*) FROM closes") == [(1,)]


def test_a_request_that_is_delivered_again_closes_once_and_gets_the_same_answer(any_book, redis, redis_url):
    def answer_to(entry, quarter=1):
        redis.flushdb()
        redis.xadd(CLOSES, {"request": json.dumps({"scheme": "cma", "period": f"2024-25-Q{quarter}"})}, id=entry)
        with working(close_worker(book.ledger, redis_url, Settings())):
            [(_, answer)] = eventually(lambda: redis.xrange(CLOSE_RESULTS))
        return json.loads(answer[b"result"])

    book = any_book
    book.take(*unanswered(), settlement("LP1", 1, "9000000"), settlement("LP1", 2, "9000000"))
    first = answer_to("1-1")
    book.take(transaction("T002.0", "2024-05-01", spid="LATE", lp="LP1"))
    assert answer_to("1-1") == first
    assert issued(book) == [("2024-25-Q1", 4000)]

    assert [each["number"] for each in answer_to("1-2")["documents"]] == ["CMA-000002"]
    answer_to("1-1", quarter=2)  # After a wipe, an id may come again with another request.
    assert answer_to("1-1") == {**first, "retained": None}  # A dry run of Q1 is now refused.
    assert book.sql("SELECT period FROM closes ORDER BY seq") == [("2024-25-Q1",), ("2024-25-Q1",), ("2024-25-Q2",)]


def test_a_schedule_closes_periods_in_order_once_they_are_old_enough(book, redis_url):
    book.now = datetime(2025, 1, 5, tzinfo=UTC)
    book.take(*unanswered(), *(settlement("LP1", quarter, "10000") for quarter in (1, 2, 3)), as_of="2025-01-04")
    with working(close_schedule(book.ledger, redis_url, after_days=10)):
        eventually(lambda: len(issued(book)) >= 2)
    assert issued(book) == [("2024-25-Q1", 1500), ("2024-25-Q2", 1500)]
