"""At 36.5% a year, £1,000 earns £1 a day."""

import pytest

from tests.support.driver import event, revised, voided
from tests.support.fees import fee, lines, payment, setting, statement_of, sums


@pytest.fixture
def late(market):
    """A owes £1,000, due on 5 July."""
    market.take(fee(1000), setting("default_interest_rate", "36.5"))
    market.bill()
    return market


@pytest.mark.parametrize(
    ("paid", "interest"), [("2024-07-05", "0.00"), ("2024-07-06", "1.00"), ("2024-08-04", "30.00")]
)
def test_interest_runs_from_the_due_date_up_to_the_day_of_payment(late, paid, interest):
    late.take(payment(1000, paid))
    assert sums(late, "A", "2025-01-01") == ("0.00", interest)


def test_each_part_earns_until_it_is_paid(late):
    late.take(payment(400, "2024-07-15"))
    assert sums(late, "A", "2024-07-25") == ("600.00", "16.00")


def test_the_rate_is_that_of_the_first_of_each_month(late):
    late.take(setting("default_interest_rate", "73", "2024-07-02"))
    assert sums(late, "A", "2024-08-03") == ("1000.00", "31.00")  # 27 days at £1, then 2 at £2.


def test_without_a_rate_interest_is_not_set_and_none_is_charged(market):
    market.take(fee(1000))
    market.bill()
    assert sums(market, "A", "2025-01-01", "interest", "interest_rate") == ("0.00", "not set")
    assert market.bill("2024-06", "2025-01-01") == {}


def test_interest_is_rounded_once_for_the_party(market):
    market.take(fee(4), fee(4, month="2024-04"), setting("default_interest_rate", "36.5"))
    market.bill("2024-04")
    market.bill()
    assert sums(market, "A", "2024-07-06") == ("8.00", "0.01")  # Each alone is 0.4p.


def test_the_next_close_bills_it_once_and_it_earns_nothing_itself(late):
    late.take(payment(1000, "2024-07-15"))
    assert sums(late, "A", "2024-07-19", "interest", "unbilled_interest") == ("10.00", "10.00")
    assert lines(late.bill("2024-06", "2024-07-20")["A"]) == {"INTEREST late payment": "10.00"}
    assert sums(late, "A", "2026-01-01", "outstanding", "interest", "unbilled_interest") == ("10.00", "10.00", "0.00")
    assert late.bill("2024-06", "2026-01-01") == late.bill("2024-07", "2026-01-01") == {}


def test_only_the_charges_on_an_invoice_with_interest_earn_more(late):
    late.take(payment(1000, "2024-07-15"), fee(1000, month="2024-06"))
    assert late.bill("2024-06", "2024-07-20")["A"].total_minor == 101_000
    late.take(payment(505, "2024-08-04"))
    assert sums(late, "A", "2024-08-14") == ("505.00", "15.00")


def test_a_payment_that_is_recorded_late_credits_the_interest_billed(late):
    assert lines(late.bill("2024-06", "2024-07-20")["A"]) == {"INTEREST late payment": "15.00"}
    late.take(payment(1000, "2024-07-08"))
    assert lines(late.bill("2024-07", "2024-08-20")["A"]) == {"INTEREST late payment": "-12.00"}


def test_withdrawing_the_rate_credits_the_interest_billed(market):
    market.take(fee(1000), rate := setting("default_interest_rate", "36.5"))
    market.bill()
    market.bill("2024-06", "2024-07-20")
    market.take(voided(rate))
    assert lines(market.bill("2024-07", "2024-08-20")["A"]) == {"INTEREST late payment": "-15.00"}


def test_a_close_that_is_dated_back_takes_no_interest_off(late):
    late.bill("2024-06", "2024-07-20")
    assert late.bill("2024-04", "2024-07-10") == {}


def test_closing_again_issues_only_differences_and_leaves_interest_to_the_next_period(late):
    assert late.bill(on="2024-07-20") == {}
    late.take(fee(5))
    assert lines(late.bill(on="2024-07-21")["A"]) == {"FEE north": "5.00"}
    assert lines(late.bill("2024-06", "2024-07-22")["A"]) == {"INTEREST late payment": "17.00"}


def test_netted_credit_stops_interest(market):
    market.take(charged := fee(1000), setting("default_interest_rate", "36.5"), setting("netting", True))
    market.bill()
    market.take(revised(charged, amount="500"))
    market.bill(on="2024-07-01")
    assert sums(market, "A", "2024-07-15") == ("500.00", "5.00")
    assert "10 days at 36.5%" in statement_of(market, "A", "2024-07-15")["interest_by_kind"][0]["working"][0]


def test_a_scheme_takes_no_delay_that_its_terms_do_not_know(market):
    report = event("late_report", scheme="fees", party="A", period="2024-05", received="2024-08-01")
    assert "no terms for a late report" in market.refusal(report)
    assert "no terms" in market.refusal(event("unavailability", scheme="fees", start="2024-06-01"))
