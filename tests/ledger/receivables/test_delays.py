"""Under Annex S-1. A run of 1,000 MWh on EACs at RF costs £3,142.80."""

import pytest

from tests.ledger.schemes.bsc.market import MAY, funding, group_take, run, setting, take
from tests.support.driver import event, voided
from tests.support.fees import lines, statement_of


@pytest.fixture
def close(book):
    for month in (MAY, "2024-06"):
        book.take(take("AAAA", 1, 0, month=month), take("BBBB", 1, 1, month=month), funding(month=month))
    book.take(group_take())
    return lambda month, on: {each.party: each for each in book.documents("bsc", month, on)}


@pytest.mark.parametrize(
    ("rates", "on", "said"), [([], "2024-08-01", True), ([0], "2024-08-01", False), ([], "2024-06-30", False)]
)
def test_a_redetermination_says_when_its_rate_is_not_set(book, close, rates, on, said):
    book.take(first := run({17: 1000}), *(setting("base_rate", rate) for rate in rates))
    assert "not set" not in close(MAY, "2024-06-20")["AAAA"].terms[-1]
    book.take(voided(first))
    again = close(MAY, on)["AAAA"]
    assert lines(again) == {"CHARGES _A": "-3142.80"}
    assert ("is not set" in again.terms[-1]) == said


def test_interest_on_an_invoice_was_not_held_up_by_the_outage(book, close):
    outage = event("unavailability", scheme="bsc", start="2024-06-10", end="2024-08-15")
    book.take(run({17: 1000}), run({17: 1000}, on="2024-06-03"), setting("bsc_interest_rate", "3.65"), outage)
    close(MAY, "2024-08-20")
    assert lines(close("2024-06", "2024-08-20")["AAAA"])["INTEREST unavailability"] == "11.31"
    _, held_up = statement_of(book, "AAAA", "2024-08-30", "bsc")["interest_by_kind"]
    assert [step.split()[0] for step in held_up["working"]] == ["£3,142.80", "£3,142.80"]
    assert close("2024-06", "2024-08-30") == {}
