from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from random import Random

import pytest

from ledger.audit.past import charges_at, liabilities_at, past
from ledger.core.findings import Assessment
from ledger.schemes import opr
from services.demo.markets import opr as opr_market
from services.demo.markets.cma import Market
from services.formats import to_json
from tests.support.driver import NOW, Driver, parameter, revised, voided
from tests.support.opr import score, terms


def answers(book):
    return book.charges(), book.liabilities()


def answers_at(book, moment):
    with book.ledger.read() as view:
        then = past(view, moment)
        return list(charges_at(view, then)), {each.position.party: each for each in liabilities_at(view, then)}


def test_every_past_answer_can_be_had_again(any_book):
    book, random, market = any_book, Random(1), Market(40, date(2024, 4, 1), date(2024, 9, 30))
    events = [*market.opening(), *market.days(), *opr_market.sample(date(2025, 4, 2)).events]
    random.shuffle(events)
    steps = [
        lambda: book.take(*events[::2]),
        lambda: book.take(*events[1::2], as_of="2024-09-30"),
        lambda: book.close("cma", "2024-25-Q1"),
        lambda: book.take(parameter("cma", "level_2", 40), parameter("cma", "cap_percent", "0.001")),
        lambda: book.take(*map(voided, events[::3])),
    ]
    given = {book.now: answers(book)}
    for step in steps:
        book.now += timedelta(hours=1)
        step()
        assert answers(book) not in given.values()
        given[book.now] = answers(book)
    for moment, expected in given.items():
        assert answers_at(book, moment + timedelta(minutes=59)) == expected


def test_a_batch_counts_from_the_instant_that_it_was_recorded(book):
    book.take(terms(VMM1=1), score("a", 1, 1))
    assert answers_at(book, NOW) == answers(book)
    assert answers_at(book, NOW - timedelta(microseconds=1)) == ([], {})


def test_what_was_posted_outlasts_a_change_of_the_rules(database_url):
    with Driver(database_url) as book:
        book.take(terms(VMM1=1), score("a", 1, 1))
        then = answers(book)
    lenient = replace(opr.SCHEME, version=99, assessors={"measure": lambda case: Assessment()})
    with Driver(database_url, [opr.SCHEME]) as book:
        book.now += timedelta(days=1)
        book.take(as_of="2024-01-01")  # Recorded times never go back, so the upgrade is recorded after this.
    with Driver(database_url, [lenient]) as book:
        assert book.charges() == []
        assert answers_at(book, NOW) == then
        with book.ledger.read() as view:
            assert past(view, NOW).upgraded == ["opr"]


@pytest.mark.parametrize("command", ["charges", "liabilities"])
def test_the_commands_take_a_recorded_time(cli, tmp_path, command):
    def take(*events):
        (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, events)))
        cli("ingest", path)

    def ask(*options):
        return cli(command, "--scheme", "opr", "--party", "DCC", *options, "--format", "json").json

    take(terms(VMM1=1), scored := score("a", 1, 1))
    then, before = datetime.now(UTC), ask()
    take(revised(scored, score=2))
    assert ask() != before
    assert ask("--recorded-at", then.isoformat()) == ask("--recorded-at", then.replace(tzinfo=None)) == before
    assert ask("--recorded-at", datetime.now(UTC).date()) == ask()
    assert ask("--recorded-at", "2020-01-01") == []
    assert cli(command, "--recorded-at", "last week").status == 2
