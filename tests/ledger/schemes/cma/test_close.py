from decimal import Decimal

import pytest

from ledger.core.errors import Refused
from tests.ledger.schemes.cma.market import meter, read, registered, settlement, transaction
from tests.support.driver import parameter, revised


@pytest.fixture
def year(book):
    """In Q1, LP1 is charged £120, and SW £140 to the CMA and £60 to LP1."""
    unanswered = [transaction("T002.0", "2024-05-01", spid=f"N{n}", lp="LP1") for n in range(3)]
    book.take(*unanswered, meter(frequency="monthly"), registered(), read("F", "2023-09-01", "2024-06-03"))
    book.take(*(settlement("SW", quarter, "1000000") for quarter in (1, 2, 3, 4)))
    return book


def close(book, quarter):
    return book.close("cma", f"2024-25-Q{quarter}")


def test_the_cap_is_rounded_and_a_later_quarter_makes_room_under_it(year):
    year.take(settlement("LP1", 1, "10003.40"), settlement("LP1", 2, "20000"))
    assert close(year, 1) == {"LP1 CMA": "15.01", "LP1 SWLP": "-60.00", "SW CMA": "140.00", "SW SWLP": "60.00"}
    assert close(year, 1) == {}
    assert close(year, 2) == {"LP1 CMA": "30.00"}


@pytest.mark.parametrize(("clause", "last"), [("4.2", {"LP1 SWLP": "45.00"}), ("4.4", {})])
def test_the_last_quarter_limits_the_credit_by_capped_charges(year, clause, last):
    year.take(parameter("cma", "final_credit_limit", clause), settlement("LP1", 1, "10000"))
    year.take(*(settlement("LP1", quarter, 0) for quarter in (2, 3, 4)))
    assert [close(year, quarter) for quarter in (1, 2, 3, 4)][1:] == [{}, {}, last]
    for each in year.liabilities().values():
        assert (
            each.position.party == "CMA"
            or each.invoiced_minor == each.position.after_caps_minor - each.position.credits_minor
        )


def test_a_qr_is_fixed_by_the_first_close_that_knows_it(year):
    year.take(first := settlement("LP1", 1, "10000"))
    close(year, 1)
    year.take(revised(first, amount="900000"))
    assert close(year, 1) == {}


def test_a_late_fact_is_trued_up_in_the_next_quarter_with_a_credit_note(year):
    year.take(settlement("LP1", 1, "1000000"), settlement("LP1", 2, 0))
    close(year, 1)
    year.take(transaction("T003.0", "2024-05-02", spid="N0"))
    [document] = year.documents("cma", "2024-25-Q2")
    assert (document.number, document.kind, document.total_minor) == ("CMA-000003", "credit_note", -4000)
    assert "£80.00 due, less £120.00 on earlier documents" in year.explain(document.number)


def test_a_refused_close_names_everything_missing_and_changes_nothing(year):
    before = year.status()
    with pytest.raises(Refused) as refusal:
        close(year, 2)
    assert refusal.value.reasons == (
        "2024-25-Q1 must be closed before 2024-25-Q2",
        "LP1 has CMA charges and no QR (cma.settlement) for 2024-25-Q1",
        "LP1 has CMA charges and no QR (cma.settlement) for 2024-25-Q2",
    )
    assert year.status() == before


def test_only_the_latest_closed_quarter_closes_again(year):
    year.take(settlement("LP1", 1, 0), settlement("LP1", 2, 0))
    close(year, 1), close(year, 2)
    with pytest.raises(Refused, match="2024-25-Q2 is closed"):
        close(year, 1)


def test_liabilities_are_capped_as_soon_as_the_qr_is_known(year):
    position = year.liabilities()["LP1"].position
    assert (position.after_caps_minor, position.note) == (12000, "Not capped from 2024-25-Q1: no QR yet")
    year.take(settlement("LP1", 1, "10000"))
    assert year.liabilities()["LP1"].position == ("LP1", 12000, 1500, 6000, 1500, "", 12000)


def test_the_monthly_report_counts_tasks_failures_and_charges(year):
    year.take(transaction("T003.0", "2024-05-13", spid="N0"))
    assert year.performance("cma", "2024-05") == [
        ("LP1", "R1A", 0, {"tasks": 3, "failures": 3, "charges": 75}),
        ("LP1", "R1B", Decimal("33.33"), {"tasks": 3, "failures": 2, "charges": 30}),
    ]
