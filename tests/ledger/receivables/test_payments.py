from decimal import Decimal
from itertools import permutations

import pytest

from ledger.store.database import sqlite_url
from ledger.verify import rebuild
from tests.support.driver import event, revised, voided
from tests.support.fees import Market, fee, payment, payout, setting, statement_of, sums


@pytest.fixture
def two(market):
    """A owes £100 on FEES-000001 of 20 June, and £50 on FEES-000003 of 20 July."""
    market.take(fee(100), fee(50, month="2024-06"))
    market.bill()
    market.bill("2024-06", "2024-07-20")
    return market


def test_a_payment_goes_to_the_oldest_invoice_first(two):
    two.take(payment(120, "2024-07-25"))
    assert two.unpaid("2024-07-24") == ["100.00", "50.00"]
    assert two.unpaid("2024-07-25") == ["0.00", "30.00"]
    assert two.liabilities()["A"].paid_minor == 12_000


def test_a_named_invoice_is_paid_first_and_the_rest_goes_to_the_oldest(two):
    two.take(payment(60, "2024-07-25", invoice="fees-000003"))
    assert two.unpaid("2024-07-25") == ["90.00", "0.00"]


def test_the_oldest_invoice_is_the_one_with_the_earliest_date(market):
    market.take(fee(100), fee(50, month="2024-06"), payment(100, "2024-08-01"))
    market.bill("2024-06", "2024-07-20")
    market.bill("2024-05", "2024-06-20")
    assert market.unpaid("2024-08-01") == ["0.00", "50.00"]


def test_an_overpayment_waits_for_the_next_invoice(two):
    two.take(payment(130, "2024-06-25"))
    assert sums(two, "A", "2024-07-19", "outstanding", "unapplied", "balance") == ("0.00", "30.00", "-30.00")
    assert sums(two, "A", "2024-07-20", "outstanding", "unapplied", "balance") == ("20.00", "0.00", "20.00")


def test_a_payout_returns_an_overpayment(two):
    two.take(payment(130, "2024-06-25"), payout(30, "2024-06-28", party="A"))
    assert sums(two, "A", "2024-07-20", "outstanding", "unapplied", "credit") == ("50.00", "0.00", "0.00")
    assert two.liabilities()["A"].paid_minor == 10_000


def test_a_payment_for_an_invoice_that_is_not_the_partys_waits_in_sight(market):
    market.take(fee(100), fee(50, month="2024-06"))
    market.bill()
    early, wrong = payment(50, "2024-07-01", invoice="FEES-000003"), payment(7, "2024-07-01", invoice="FEES-000002")
    market.take(early, wrong)
    assert market.unpaid("2024-07-30") == ["100.00"]
    assert {remark.event for remark in market.remarks() if remark.kind == "waiting"} == {early["id"], wrong["id"]}
    market.bill("2024-06", "2024-07-20")
    assert market.unpaid("2024-07-30") == ["100.00", "0.00"]
    rebuild(market.ledger)
    assert [remark.reason for remark in market.remarks()] == [
        "A has no invoice FEES-000002, so the payment is not applied"
    ]


def test_revisions_and_voids_of_payments_stand_in_any_order(tmp_path):
    first, second = payment(10, "2024-07-01", party="B"), payment(5, "2024-07-02")
    events = [first, revised(first, party="A", amount="40"), voided(second)]
    for index, order in enumerate(permutations(events)):
        with Market(sqlite_url(tmp_path / f"{index}.db")) as market:
            market.take(fee(100))
            market.bill()
            for each in (*order, second):
                market.take(each)
            assert market.unpaid("2024-07-31") == ["60.00"]
            assert {party: each.paid_minor for party, each in market.liabilities().items()} == {"A": 4000, "Z": 0}


def test_a_payment_is_no_charge_and_no_suspension_stops_it(two):
    two.take(event("suspension", scheme="fees", start="2024-07-01"), payment(100, "2024-07-02"))
    assert two.liabilities()["A"].paid_minor == 10_000
    assert {charge.measure for charge in two.charges()} == {"FEE"}


def test_a_credit_note_reduces_an_invoice_only_once_the_operator_nets(market):
    market.take(charged := fee(100))
    market.bill()
    market.take(revised(charged, amount="70"))
    market.bill(on="2024-06-25")
    assert sums(market, "A", "2024-08-01", "outstanding", "credit") == ("100.00", "30.00")
    market.take(setting("netting", True, "2024-07-10", party="A"))
    assert sums(market, "A", "2024-07-09", "outstanding", "credit") == ("100.00", "30.00")
    assert sums(market, "A", "2024-07-10", "outstanding", "credit") == ("70.00", "0.00")
    assert sums(market, "Z", "2024-07-10", "outstanding", "credit") == ("30.00", "100.00")


@pytest.mark.parametrize(
    ("on", "age"),
    [
        ("2024-07-05", "current"),
        ("2024-07-06", "days_1_to_30"),
        ("2024-08-04", "days_1_to_30"),
        ("2024-08-05", "days_31_to_60"),
        ("2024-10-03", "days_61_to_90"),
        ("2024-10-04", "over_90_days"),
    ],
)
def test_debt_ages_from_its_due_date(market, on, age):
    market.take(fee(100))
    market.bill()
    assert {name: amount for name, amount in statement_of(market, "A", on)["aged"].items() if amount} == {
        age: Decimal(100)
    }


def test_an_invoice_keeps_its_due_date_when_the_terms_change(two):
    two.take(setting("payment_days", 60))
    assert str(statement_of(two, "A", "2024-08-01")["invoices"][0]["due_date"]) == "2024-07-05"


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"amount": "0"}, "more than 0"),
        ({"amount": "-5"}, "void it"),
        ({"amount": "1.005"}, "whole pence"),
        ({"amount": "1e13"}, "too large"),
        ({"scheme": "fee"}, "did you mean fees"),
    ],
)
def test_a_bad_payment_is_refused_with_its_cause(market, fields, reason):
    assert reason in market.refusal(payment(1, "2024-07-01") | fields)
