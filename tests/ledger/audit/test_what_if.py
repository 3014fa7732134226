from collections import Counter
from datetime import date

import pytest

from ledger.audit.what_if import Supposition, what_if
from ledger.core.errors import Refused
from services.demo.markets import samples
from services.formats import to_json
from tests.support.driver import NOW, event, parameter, raws
from tests.support.opr import TRANSITION, levels, results, terms
from tests.support.water import Q1, Q2, first_quarter, late_read, second_quarter


def compare(book, label=Q1, scheme="cma", party=None, **supposed):
    with book.ledger.read() as view:
        return what_if(view, scheme, label, Supposition(**{"values": {"level_1": "20"}} | supposed), party)


def pounds(comparison):
    """For each party: before and after caps as things are, then as supposed."""
    return {
        each.party: tuple(amount and amount / 100 for amount in (*each.actual[:2], *each.supposed[:2]))
        for each in comparison.outcomes
    }


def test_each_party_changes_before_and_after_caps_and_nothing_is_written(any_book):
    any_book.take(*first_quarter())
    before = any_book.status()
    assert pounds(compare(any_book)) == {"LP1": (30, 30, 60, 45), "LP2": (10, 10, 20, 20)}
    assert any_book.status() == before


def test_a_value_can_start_on_a_day_or_belong_to_one_party(book):
    book.take(*first_quarter(), *second_quarter())
    assert pounds(compare(book, Q2, since=date(2024, 7, 1)))["LP1"] == (50, 45, 70, 45)
    with book.ledger.read() as view:
        own = what_if(view, "cma", Q1, Supposition({"cap_percent": "0.05"}, party="LP1"))
    assert pounds(own) == {"LP1": (30, 30, 30, 15), "LP2": (10, 10, 10, 10)}


def test_a_supposed_value_stands_over_the_operators_later_override(book):
    book.take(*first_quarter(), parameter("cma", "level_1", 12, "2024-04-01", at="2024-04-01T09:00"))
    assert pounds(compare(book, party="LP2")) == {"LP2": (12, 12, 20, 20)}


@pytest.mark.parametrize("closed", [[], [Q1], [Q1, Q2]])
def test_the_answer_is_the_same_whichever_periods_are_closed(book, closed):
    book.take(*first_quarter(), *second_quarter())
    for label in closed:
        book.close("cma", label)
    assert pounds(compare(book))["LP1"] == (30, 30, 60, 45)
    second = compare(book, Q2)
    assert (list(second.periods), pounds(second)["LP1"]) == ([Q1, Q2], (50, 45, 100, 45))


def test_a_period_that_lacks_an_input_is_compared_before_caps_only(book):
    book.take(*late_read("M1", "LP1", 21))
    found = compare(book)
    assert pounds(found) == {"LP1": (10, None, 20, None)}
    assert "no QR" in found.obstacles[0]


def test_a_switch_can_be_tried(book):
    reported = [*results(96, year=TRANSITION)[:6], *results(98, year=TRANSITION)[6:]]
    book.take(terms(TRANSITION, SUM1=1), levels("SUM1", year=TRANSITION), *reported)
    assert pounds(compare(book, TRANSITION, "opr", values={"first_month": "2021-04"})) == {"DCC": (90, 90, 180, 180)}


def test_events_can_be_supposed(book):
    book.take(*first_quarter())
    paused = raws([event("suspension", scheme="cma", start="2024-05-22")])
    assert pounds(compare(book, values={}, events=paused)) == {"LP1": (30, 30, 20, 20), "LP2": (10, 10, 0, 0)}
    with pytest.raises(Refused, match="line 1: start: missing"):
        compare(book, events=raws([event("suspension", scheme="cma")]))


@pytest.mark.parametrize("market", samples(NOW.date()), ids=lambda market: market.scheme)
def test_the_actual_side_is_what_a_close_issues(book, market):
    book.take(*market.events)
    found = compare(book, market.closes[0], market.scheme, values={"vat_rate": "1"})
    issued = Counter({each.party: each.total_minor for each in book.documents(market.scheme, market.closes[0])})
    assert issued
    assert Counter({each.party: each.actual[1] - each.actual[2] for each in found.outcomes}) == issued
    assert all(each.actual == each.supposed for each in found.outcomes)


def test_the_command_shows_the_change_and_names_what_is_wrong(cli, tmp_path):
    (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, first_quarter())))
    cli("ingest", path)
    row = cli("what-if", "cma", Q1, "--set", "level_1=20", "--format", "json").json["parties"][0]
    assert [row[name] for name in ("party", "before_caps_change", "net_change")] == ["LP1", "30.00", "15.00"]
    assert "did you mean level_1" in cli("what-if", "cma", Q1, "--set", "levl_1=20").err
    assert "level_1=ten: expected a number" in cli("what-if", "cma", Q1, "--set", "level_1=ten").err
    assert "is not a quarter" in cli("what-if", "cma", "2024", "--set", "level_1=20").err
    assert [cli("what-if", "cma", Q1, *options).status for options in ([], ["--set", "level_1"])] == [2, 2]
