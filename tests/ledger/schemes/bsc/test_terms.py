"""Section 4's interest and funds. A run of 1,000 MWh on EACs at RF is 970 MWh short, which costs £3,142.80."""

from datetime import date

import pytest

from ledger.core.errors import Refused
from ledger.receivables.funds import funds
from tests.ledger.schemes.bsc.market import MAY, funding, group_take, price, run, setting, take
from tests.support.driver import event, revised, voided
from tests.support.fees import lines, payment, sums


@pytest.fixture
def may(book):
    book.take(take("AAAA", 1, 0), take("BBBB", 1, 1), funding(), group_take(), price(100))
    return book


def close(book, on, month=MAY):
    return {each.party: each for each in book.documents("bsc", month, on)}


def interest(document):
    return {name: amount for name, amount in lines(document).items() if name.startswith("INTEREST")}


def test_vat_is_added_to_charges_and_included_in_shares(may):
    may.take(run({17: 1000}), setting("vat_rate", 20))
    issued = close(may, "2024-06-20")
    assert {party: (each.payable_minor, each.included_vat_minor) for party, each in issued.items()} == {
        "AAAA": (377_136, 0),
        "BBBB": (-282_852, -47_142),
        "GEN1": (-31_428, -5238),
    }
    assert "5 Jul 2024" in issued["AAAA"].terms[0]
    assert "4.1.5" in issued["AAAA"].terms[0]


def test_a_month_closed_again_earns_base_rate_on_each_net_difference(may):
    may.take(first := run({17: 1000}), setting("base_rate", "3.65"), setting("base_rate", "7.3", "2024-06-15"))
    assert interest(close(may, "2024-07-20")["AAAA"]) == {}
    may.take(voided(first))
    again = close(may, "2024-08-31")  # June at 0.01% a day and July at 0.02%: 0.92%.
    assert {party: interest(each)["INTEREST redetermination"] for party, each in again.items()} == {
        "AAAA": "-28.91",
        "BBBB": "26.02",
        "GEN1": "2.89",
    }
    assert close(may, "2024-12-01") == {}


def test_a_redetermination_in_the_next_month_or_of_mhhs_earns_nothing(may):
    may.take(first := run({17: 1000}), setting("base_rate", "5"))
    close(may, "2024-06-10")
    may.take(revised(first, volumes={"17": "500"}))
    assert interest(close(may, "2024-06-30")["AAAA"]) == {}
    may.take(run({144: 1000}, on="2024-05-02"))
    assert lines(close(may, "2024-10-01")["AAAA"]) == {"MHHS _A advanced RF": "12000.00"}


@pytest.mark.parametrize(
    ("received", "expected"),
    [
        ("2024-06-28", {}),  # The report for May is due on 28 June, June's on 26 July and July's on 29 August.
        ("2024-07-01", {"INTEREST late report": "8.80"}),
        ("2024-07-26", {"INTEREST late report": "19.49"}),
    ],
)
def test_a_late_report_earns_interest_until_the_next_is_due(may, received, expected):
    report = event("late_report", scheme="bsc", party="AAAA", period=MAY, received=received)
    may.take(run({17: 1000}), setting("default_interest_rate", "3.65"), report)
    assert interest(close(may, "2024-08-01")["AAAA"]) == expected
    assert close(may, "2024-08-02") == {}
    assert "is not a month" in may.refusal(revised(report, period="May"))


def test_an_outage_holds_the_invoice_back_and_interest_runs_from_the_deemed_due_date(may):
    outage = event("unavailability", scheme="bsc", start="2024-06-10")
    may.take(run({17: 1000}), setting("bsc_interest_rate", "3.65"), outage)
    with pytest.raises(Refused, match="unavailable from 2024-06-10"):
        close(may, "2024-08-20")
    may.take(revised(outage, end="2024-08-15"))
    assert interest(close(may, "2024-08-20")["AAAA"]) == {}
    may.take(payment("3142.80", "2024-08-24", "AAAA", "bsc"))  # 40 days after 15 July.
    assert sums(may, "AAAA", "2024-09-01", "interest", "unbilled_interest", scheme="bsc") == ("0.00", "12.57")
    assert lines(close(may, "2024-09-20", "2024-08")["AAAA"]) == {"INTEREST unavailability": "12.57"}


def test_funds_are_kept_by_group_with_mhhs_apart(may):
    may.take(run({17: 1000, 144: 10}), run({124: 10}, supplier="BBBB"), payment("1631.40", "2024-07-01", "AAAA", "bsc"))
    close(may, "2024-06-20")
    with may.ledger.read() as view:
        found = funds(view.books(view.schemes["bsc"]), date(2024, 7, 1))
    assert {fund.name: [(claim.party, claim.payable_minor) for claim in fund.claims] for fund in found} == {
        "_A": [("BBBB", 141_426), ("GEN1", 15_714)],
        "_A MHHS": [("BBBB", 6000)],
    }
