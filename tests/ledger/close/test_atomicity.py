"""A close is one transaction, whatever else is going on."""

import multiprocessing
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

from ledger.close import issuing
from tests.support.fees import FEES, Market, fee
from tests.support.processes import eventually

FEES_OF_FIVE = [fee(10, party=party) for party in "ABCDE"]
NUMBERS = [f"FEES-{serial:06}" for serial in range(1, 7)]


def waiting_writers(market):
    query = (
        "SELECT COUNT(*) FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
        " AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
    )
    with market.ledger.read() as view:
        return view.tx.run(query)[0][0]


def held_while_billing():
    """A scheme whose close stops half way, until it is told to go on."""
    billing, go_on = Event(), Event()

    def bill(closing, books):
        billing.set()
        assert go_on.wait(90)
        return FEES.billing.bill(closing, books)

    return replace(FEES, billing=replace(FEES.billing, bill=bill)), billing, go_on


def test_two_closes_racing_on_postgresql_issue_one_set(postgres_url):
    scheme, billing, go_on = held_while_billing()
    with Market(postgres_url, scheme) as one, Market(postgres_url, scheme) as other, ThreadPoolExecutor() as pool:
        one.take(*FEES_OF_FIVE)
        closes = [pool.submit(each.bill) for each in (one, other)]
        assert billing.wait(90)
        eventually(lambda: waiting_writers(one) == 1)
        go_on.set()
        assert sorted([each.number for each in close.result().values()] for close in closes) == [[], NUMBERS]
        assert (one.status().documents, one.verify()) == (6, [])


def test_events_that_arrive_during_a_close_fall_wholly_after_it(postgres_url):
    scheme, billing, go_on = held_while_billing()
    with Market(postgres_url, scheme) as closer, Market(postgres_url) as feed, ThreadPoolExecutor() as pool:
        feed.take(*FEES_OF_FIVE)
        close = pool.submit(closer.bill)
        assert billing.wait(90)
        arrival = pool.submit(feed.take, fee(1, party="A"), fee(2, party="E"))
        eventually(lambda: waiting_writers(feed) == 1)
        go_on.set()
        assert [each.total_minor for each in close.result().values()] == [1000] * 5 + [-5000]
        arrival.result()
        assert {party: each.total_minor for party, each in feed.bill().items()} == {"A": 100, "E": 200, "Z": -300}
        assert feed.verify() == []


def die_after_three_documents(url):
    enter = issuing.enter

    def enter_or_die(session, close_number, serial, document):
        enter(session, close_number, serial, document)
        session.journal.flush()
        if session.tx.run("SELECT COUNT(*) FROM documents") == [(3,)]:
            os.kill(os.getpid(), signal.SIGKILL)

    issuing.enter = enter_or_die
    Market(url).bill()


def test_a_close_that_is_killed_half_way_leaves_nothing_and_no_gap(database_url):
    with Market(database_url) as market:
        market.take(*FEES_OF_FIVE)
        before = market.status()
    child = multiprocessing.get_context("fork").Process(target=die_after_three_documents, args=[database_url])
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGKILL
    with Market(database_url) as market:
        assert market.status() == before
        assert [each.number for each in market.bill().values()] == NUMBERS
        assert market.verify() == []
