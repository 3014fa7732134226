from datetime import date

import pytest

from ledger import close
from ledger.core.errors import Refused
from ledger.receivables.recording import pay_out
from ledger.receivables.statement import debts, statement
from tests.ledger.schemes.stpis.network import (
    YEAR,
    customers,
    determination,
    levels,
    network,
    outage,
    revenue,
    setting,
    stpis,
)
from tests.support.driver import voided


def year(dnsp="NET", label=YEAR, **fields):
    terms = determination({"saidi.urban": 10}, label, rates={"saidi.urban": "0.1"}, dnsp=dnsp)
    return [network(dnsp=dnsp, **fields), customers(dnsp=dnsp, year=label), terms, revenue(year=label, dnsp=dnsp)]


def test_a_close_posts_the_s_factor_and_each_customers_total(any_book):
    any_book.take(*year(), outage("2024-08-01", 1250, "A B"))
    assert any_book.close("stpis", YEAR) == {
        "A GSL": "-180.00",
        "B GSL": "-180.00",
        "NET GSL": "360.00",
        "NET S_FACTOR": "-7500.00",
    }
    assert any_book.close("stpis", YEAR) == {}
    any_book.take(outage("2024-09-01", 100, 1000))
    [document] = any_book.documents("stpis", YEAR)
    assert document.total_minor == 5_750_000
    assert "S-factor -9.25%, limited to -5%" in any_book.explain(document.number)
    assert any_book.verify() == []


def test_a_payment_run_needs_no_terms_and_the_close_issues_what_is_left(book):
    stated, *terms = year()
    book.take(stated, first := outage("2024-08-01", 750, "A"), outage("2024-08-02", 750, "B"))
    assert book.close("stpis", YEAR, "2024-08-05", interim=True) == {
        "A GSL": "-80.00",
        "B GSL": "-80.00",
        "NET GSL": "160.00",
    }
    book.take(*terms, voided(first), outage("2024-09-01", 750, "B"))
    assert book.close("stpis", YEAR) == {
        "A GSL": "80.00",
        "B GSL": "-180.00",
        "NET GSL": "100.00",
        "NET S_FACTOR": "-8500.00",
    }
    assert book.close("stpis", YEAR, interim=True) == {}


def test_gsl_amounts_include_their_gst(book):
    book.take(*year(), outage("2024-08-01", 750, "A"), setting("vat_rate", 10))
    customer, _ = book.documents("stpis", YEAR, interim=True)
    assert [(line.amount_minor, line.added_vat_minor) for line in customer.lines] == [(-8000, 0)]


def test_networks_close_together_or_apart(book):
    book.take(*year(), *year("TWO"), *year("CAL", "2024", year_starts=1), network(dnsp="IDLE"))
    book.take(*(outage("2024-08-01", 750, "A", dnsp=dnsp) for dnsp in ("NET", "TWO", "CAL")))
    assert book.close("stpis", YEAR, party="TWO") == {"A GSL": "-80.00", "TWO GSL": "80.00", "TWO S_FACTOR": "-9250.00"}
    assert [(period.label, party) for _, period, party in close.unclosed(book.ledger, 0)] == [
        ("2024", "CAL"),
        (YEAR, "NET"),
    ]
    assert book.close("stpis", YEAR).keys() == {"A GSL", "NET GSL", "NET S_FACTOR"}
    assert book.close("stpis", YEAR, party="NET") == {}
    assert book.close("stpis", "2024").keys() == {"A GSL", "CAL GSL", "CAL S_FACTOR"}


def test_a_close_names_everything_that_it_lacks(book):
    book.take(network(), customers(), outage("2024-08-01", 9, 9, "coast"))
    with pytest.raises(Refused, match=r"no stpis\.determination for NET in 2024-25.*no stpis\.revenue"):
        book.close("stpis", YEAR)
    book.take(determination({"saidi.cbd": 1, "telephone": 70}, t_med=3))
    with pytest.raises(Refused) as refusal:
        book.close("stpis", YEAR)
    lacking = ["stpis.customers for cbd", "no rate", "stpis.calls", "stpis.customers for coast", "stpis.revenue"]
    assert all(what in reason for what, reason in zip(lacking, refusal.value.reasons, strict=True))


@pytest.mark.parametrize(
    ("label", "party", "reason"),
    [
        ("2024-05", None, "not a regulatory year"),
        ("2024", None, "not a year of any"),
        (YEAR, "NOT", "did you mean NET"),
    ],
)
def test_a_year_or_network_that_does_not_exist_is_refused(book, label, party, reason):
    book.take(*year())
    with pytest.raises(Refused, match=reason):
        book.close("stpis", label, party=party)


def test_liabilities_show_the_year_so_far_and_say_that_it_is_a_part_year(book):
    book.take(*year(), *year(label="2025-26"), outage("2024-08-01", 750, "A B C D"), as_of="2024-09-11")
    position = book.liabilities()["NET"].position
    assert (position.after_caps_minor, position.cap_minor) == (32_000 - 700_000, 5_000_000)
    assert position.note == "2024-25 is a part year, to Wed 11 Sep 2024: s-factor 0.7% so far, -0.5% at this pace"
    assert (levels(book)["s_factor.projected"], book.liabilities()["A"].position.credits_minor) == (-0.5, 8000)
    book.take(outage("2024-09-01", 100, 1000), as_of="2025-06-30")
    position = book.liabilities()["NET"].position
    assert (position.accrued_minor, position.after_caps_minor, position.note) == (9_332_000, 5_032_000, "")


def test_a_close_waits_for_the_feeder_of_an_interruption_with_no_network_type(book):
    book.take(*year(), outage("2024-08-01", 40, 100, None, feeder="F7"))
    with pytest.raises(Refused, match=r"no stpis\.feeder for F7"):
        book.close("stpis", YEAR)
    book.take(stpis("feeder", feeder="F7", year=YEAR, max_demand_mva=4, length_km=10))
    assert book.close("stpis", YEAR) == {"NET S_FACTOR": "-6000.00"}


def test_a_reward_is_owed_unless_the_operator_keeps_it_out_of_cash(any_book):
    any_book.take(*year(), outage("2024-08-01", 1250, "A B"))
    own = next(each for each in any_book.documents("stpis", YEAR, dry_run=True) if each.party == "NET")
    assert (own.kind, own.payable_minor) == ("credit_note", own.total_minor)

    any_book.take(setting("revenue_lines_owed", False))
    own = next(each for each in any_book.documents("stpis", YEAR) if each.party == "NET")
    assert (own.kind, own.total_minor, own.in_revenue_minor, own.payable_minor) == (
        "invoice",
        -714_000,
        -750_000,
        36_000,
    )
    [fund] = pay_out(any_book.ledger, "stpis")
    assert {claim.party: claim.payable_minor for claim in fund.claims} == {"A": 18_000, "B": 18_000}
    with any_book.ledger.read() as view:
        [debt] = debts(view)
    assert (debt.account.party, debt.account.outstanding_minor, debt.account.credit_minor) == ("NET", 36_000, 0)
    assert any_book.liabilities()["NET"].invoiced_minor == debt.account.balance_minor
    assert any_book.verify() == []


def test_a_penalty_kept_out_of_cash_is_never_due_and_bears_neither_gst_nor_interest(book):
    book.take(setting("revenue_lines_owed", False))
    book.take(*year(), outage("2024-08-01", 200, 1000), setting("vat_rate", 10), setting("default_interest_rate", 8))
    [own] = book.documents("stpis", YEAR, "2025-07-31")
    assert (own.kind, own.due_date, own.total_minor, own.added_vat_minor) == ("statement", None, 5_000_000, 0)
    assert ", due " not in book.explain(own.number)
    assert "lowers your allowed revenue" in book.explain(own.number)
    with book.ledger.read() as view:
        found = statement(view, "stpis", "NET", date(2026, 7, 31))
        assert (found.account.balance_minor, found.interest_minor, debts(view)) == (0, 0, [])
