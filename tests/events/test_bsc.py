import pytest

from tests.ledger.schemes.bsc.market import group_take, price, registration, run, take
from tests.support.driver import event


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (run({18: 1}, gsp="_I"), "gsp: expected '_A', '_B'"),
        (run({18: -1}), "volumes.18: expected greater than or equal to 0"),
        (run({17: 10**9}), "volumes.17: expected less than 1000000000"),
        (price(10**5), "price: expected less than 100000"),
        (event("bsc.rpi", month="2027-01", index=10**5), "index: expected less than 100000"),
        (run({"1.8": 1}), "expected a class id such as 18, not '1.8'"),
        (run({18: 1}, "R4"), "run: expected 'II', 'SF'"),
        (run({}, settlement_date="2024-05-02"), "the run_date, 2024-05-01, is before the settlement_date, 2024-05-02"),
        (run({18: 1}, supplier="PAB"), "not the Board"),
        (take("AAAA", -1, 0), "cap_take: expected greater than or equal to 0"),
        (group_take(mwh=0, national_mwh="0.004"), "national_mwh rounds to 0"),
        (group_take(mwh=101), "is more than national_mwh"),
        (registration("2024-05", "2024-04"), "is before the first_month"),
        (event("bsc.log", supplier="AAAA", gsp="_A", month="2024-04"), "at: missing"),
        (event("bsc.rpi", month="2027-01", index=0), "index: expected greater than 0"),
    ],
)
def test_an_event_that_cannot_be_true_is_refused_with_the_reason(book, bad, reason):
    assert reason in book.refusal(bad)
