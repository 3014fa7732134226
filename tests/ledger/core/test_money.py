from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.money import money, share, to_minor


@pytest.mark.parametrize(
    ("amount", "minor"), [(Decimal("0.005"), 1), (Decimal("-0.005"), -1), (Decimal("0.0249"), 2), (Fraction(2, 3), 67)]
)
def test_a_half_rounds_away_from_zero(amount, minor):
    assert to_minor(amount) == minor


def test_prose_puts_the_sign_before_the_symbol():
    assert money(-125000, "GBP") == "-£1,250.00"


def test_a_tie_goes_to_the_smaller_name():
    assert share(5, {"C": 1, "A": 1, "B": 1}) == {"A": 2, "B": 2, "C": 1}


@given(st.integers(-(10**9), 10**9), st.dictionaries(st.text(max_size=2), st.integers(1, 10**6), min_size=1))
def test_shares_add_up_and_each_is_within_a_penny_of_its_proportion(pot, weights):
    shares = share(pot, weights)
    assert sum(shares.values()) == pot
    assert all(abs(shares[name] - Fraction(pot * weights[name], sum(weights.values()))) < 1 for name in weights)
