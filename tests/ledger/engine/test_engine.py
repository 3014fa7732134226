from dataclasses import replace

import pytest

from ledger.core.errors import Refused, Unavailable
from ledger.core.findings import Assessment
from ledger.verify import rebuild
from tests.ledger.engine import herds
from tests.ledger.engine.herds import HERDS, asked
from tests.support.driver import Driver, event, parameter, revised, voided


@pytest.fixture
def book(database_url):
    asked.clear()
    with Driver(database_url, [HERDS]) as driver:
        yield driver


def fees(book):
    return {charge.payer: charge.amount_minor for charge in book.charges()}


def herd(*members, region="north", fee=5):
    return event("herd", region=region, members=members, fee=fee)


def test_one_event_reaches_thousands_of_subjects_and_its_void_leaves_nothing_behind(book):
    book.take(large := herd(*map(str, range(3000))))
    assert sum(fees(book).values()) == 15_000
    book.take(voided(large))
    assert [book.sql(f"SELECT * FROM {table}") for table in ("charges", "subjects", "notes", "watches")] == [[]] * 4
    assert book.verify() == []


def test_a_change_wakes_only_the_subjects_that_it_bears_on(book):
    book.take(north := herd("a", "b"), herd("b", "c", region="south"))
    asked.clear()
    book.take(exemption := event("exemption", region="north"))
    assert sorted(asked) == [("herd", north["id"]), ("member", "a"), ("member", "b")]
    assert fees(book) == {"b": 5, "c": 5}
    asked.clear()
    book.take(revised(north, fee=7))
    assert asked == [("herd", north["id"])]  # Its notes did not change.
    book.take(voided(exemption))
    assert (fees(book), book.verify()) == ({"a": 7, "b": 12, "c": 5}, [])


def test_a_new_rule_reaches_subjects_that_hold_only_notes(book):
    book.take(herd("a"), suspension := event("suspension", scheme="herds", start="2024-01-01"))
    assert fees(book) == {}
    book.take(voided(suspension))
    assert fees(book) == {"a": 5}


def test_a_billing_parameter_wakes_nothing(book):
    book.take(herd("a"))
    asked.clear()
    book.take(parameter("herds", "vat_rate", 20))
    assert asked == []


def test_a_folded_subject_is_shown_only_new_facts_until_one_is_withdrawn(book):
    steps = [event("step", size=size) for size in (1, 2, 3, 4)]
    for step in steps:
        book.take(step)
    book.take(voided(steps[0]))
    assert (asked, fees(book)) == ([1, 1, 1, 1, 3], {"C": 65})


def test_a_rule_that_fails_holds_up_nothing_but_the_close_and_stays_in_sight(book):
    book.take(event("step", size=1))
    bad = event("step", size=0)
    assert book.offer(bad, herd("a")).accepted == 2
    assert fees(book) == {"C": 60, "a": 5}
    assert "the rules failed on counter: ZeroDivisionError" in book.verify()[-1]
    with pytest.raises(Refused, match="the rules failed on counter"):
        book.close("herds", "2024-25-Q1")
    book.take(revised(bad, size=6))
    assert (fees(book), book.verify()) == ({"C": 70, "a": 5}, [])


def test_a_fault_of_the_machine_is_not_held_against_the_rule(book, monkeypatch):
    def starved(payer, amount):
        raise OSError("Too many open files")

    step = event("step", size=1)
    with monkeypatch.context() as patched, pytest.raises(Unavailable, match="the herds rules could not run"):
        patched.setattr(herds, "fee", starved)
        book.offer(step)
    assert book.offer(step).accepted == 1
    assert (fees(book), book.verify()) == ({"C": 60}, [])


def test_an_upgrade_of_the_rules_posts_its_differences_on_opening(book):
    book.take(herd("a"), event("step", size=1))
    doubled = {"member": lambda case: Assessment(charges=[herds.fee(case.key[1], 10)])}
    upgrade = replace(
        HERDS,
        version=HERDS.version + 1,
        assessors={"herd": herds.herd, **doubled},
        route=lambda event: [] if event.type == "step" else herds.route(event),
    )
    with Driver(book.url, [upgrade]) as upgraded:
        assert (fees(upgraded), upgraded.verify()) == ({"a": 10}, [])
        assert "after an upgrade of the rules" in upgraded.explain(upgraded.charges()[0].id)


def test_everything_derived_can_be_rebuilt_without_a_new_entry(book):
    book.take(first := herd("a", "b"), event("step", size=2))
    book.take(revised(first, members=["b", "c"], fee=6))
    before = (book.charges(), book.status().entries)
    for table in ("charges", "balances", "subjects", "notes", "watches"):
        book.sql(f"DELETE FROM {table}")
    assert book.verify() != []
    rebuild(book.ledger)
    assert ((book.charges(), book.status().entries), book.verify()) == (before, [])
