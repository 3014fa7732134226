"""Exact amounts. Money at rest is an integer of minor units: pence or cents."""

from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction

Exact = int | Decimal | Fraction

# Rules run in this context. Sums and products of contract numbers fit it; divide with Fraction.
EXACT = Context(prec=200)

_SYMBOLS = {"GBP": "£", "AUD": "$"}


def scaled(value: Exact, places: int) -> int:
    """`value` × 10^places, rounded half away from zero."""
    numerator, denominator = value.as_integer_ratio()
    whole: int = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return whole if numerator >= 0 else -whole


def rounded(value: Exact, places: int) -> Decimal:
    return Decimal(scaled(value, places)).scaleb(-places, EXACT)


def to_minor(amount: Exact) -> int:
    """Pounds to pence, rounded half away from zero."""
    return scaled(amount, 2)


def to_major(amount_minor: int) -> Decimal:
    return Decimal(amount_minor).scaleb(-2, EXACT)


def money(amount_minor: int, currency: str) -> str:
    """As prose has it: £1,250.00."""
    sign = "-" if amount_minor < 0 else ""
    return f"{sign}{_SYMBOLS.get(currency, currency + ' ')}{to_major(abs(amount_minor)):,}"


def share(pot_minor: int, weights: Mapping[str, Exact]) -> dict[str, int]:
    """Split a pot by largest remainder, ties going to the smaller name, so that it adds up exactly."""
    total = sum(Fraction(weight) for weight in weights.values())
    if total <= 0 or min(weights.values()) < 0:
        raise ValueError("a pot needs weights that are not negative and not all zero")
    parts = {name: divmod(abs(pot_minor) * Fraction(weight), total) for name, weight in weights.items()}
    shares = {name: int(whole) for name, (whole, _) in parts.items()}
    left = abs(pot_minor) - sum(shares.values())
    for name in sorted(parts, key=lambda name: (-parts[name][1], name))[:left]:
        shares[name] += 1
    return shares if pot_minor >= 0 else {name: -amount for name, amount in shares.items()}
