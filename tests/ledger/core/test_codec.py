from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import pytest

from ledger.core.codec import Codec


class Kept(NamedTuple):
    share: Fraction | None
    amount: Decimal
    days: dict[str, date]


@pytest.mark.parametrize("share", [Fraction(1, 3), Fraction(10**30 + 1), None])
def test_exact_numbers_come_back_exact(share):
    codec, value = Codec(Kept), Kept(share, Decimal("3333.33333333333333333333333333330"), {"£": date.min})
    assert repr(codec.load(codec.dump(value))) == repr(value)


def test_a_type_that_json_cannot_hold_is_named():
    with pytest.raises(TypeError, match="a complex cannot be kept"):
        Codec(complex).dump(1j)
