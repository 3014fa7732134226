"""The statistics of Appendix D. These alone use floats."""

from collections.abc import Sequence
from math import erfc, exp, expm1, fsum, log, log1p, sqrt
from statistics import fmean
from sys import float_info
from typing import NamedTuple

_FEWEST_TESTED = 8  # The approximation of the p-value does not hold for fewer.
_LARGEST_LOG = 34.0  # About 10^15 minutes, more than any number that an event can hold.
_WIDEST_POWER = 5.0


class Normality(NamedTuple):
    statistic: float
    p_value: float


class Fit(NamedTuple):
    t_med: float | None  # None where no SAIDI, however large, is so far from the mean.
    alpha: float
    beta: float
    power: float | None = None  # Box-Cox's lambda.


def log_normal(logs: Sequence[float], multiple: float) -> Fit:
    """Step 4(b), with the sample standard deviation."""
    alpha, beta = _moments(logs)
    return Fit(_exp(alpha + multiple * beta), alpha, beta)


def box_cox(logs: Sequence[float], multiple: float) -> Fit:
    """Step 4(a), with the power of greatest likelihood."""
    # Centring changes neither the power nor the boundary, and keeps the arithmetic in range.
    centre = fmean(logs)
    power = _likeliest_power([each - centre for each in logs])
    alpha, beta = _moments([_transformed(each - centre, power) for each in logs])
    limit, scale = alpha + multiple * beta, exp(power * centre)
    t_med = _exp(centre + (log1p(power * limit) / power if power else limit)) if power * limit > -1 else None
    return Fit(t_med, scale * alpha + _transformed(centre, power), scale * beta, power)


def anderson_darling(values: Sequence[float]) -> Normality | None:
    """The test of normality with an estimated mean and variance; the p-value is D'Agostino and Stephens's (1986)."""
    count = len(values)
    if count < _FEWEST_TESTED or min(values) == max(values):
        return None
    mean, deviation = _moments(values)
    scores = sorted((value - mean) / deviation for value in values)
    terms = (
        (2 * rank + 1) * (_log_tail(-low) + _log_tail(high))
        for rank, (low, high) in enumerate(zip(scores, reversed(scores), strict=True))
    )
    statistic = -count - fsum(terms) / count
    adjusted = min(statistic * (1 + 0.75 / count + 2.25 / count**2), 100)  # The last curve turns upwards further on.
    if adjusted < 0.2:
        return Normality(statistic, 1 - exp(-13.436 + 101.14 * adjusted - 223.73 * adjusted**2))
    if adjusted < 0.34:
        return Normality(statistic, 1 - exp(-8.318 + 42.796 * adjusted - 59.938 * adjusted**2))
    if adjusted < 0.6:
        return Normality(statistic, exp(0.9177 - 4.279 * adjusted - 1.38 * adjusted**2))
    return Normality(statistic, exp(1.2937 - 5.709 * adjusted + 0.0186 * adjusted**2))


def _likeliest_power(centred_logs: Sequence[float]) -> float:
    """For data whose geometric mean is 1, the likeliest power leaves the least variance. A golden-section search."""

    def spread(power: float) -> float:
        return _moments([_transformed(each, power) for each in centred_logs])[1]

    high = min(_WIDEST_POWER, 300 / max(map(abs, centred_logs)))  # Beyond this a square would overflow.
    low, ratio = -high, (sqrt(5) - 1) / 2
    while high - low > 1e-7:
        left, right = high - ratio * (high - low), low + ratio * (high - low)
        low, high = (low, right) if spread(left) < spread(right) else (left, high)
    return (low + high) / 2


def _transformed(logarithm: float, power: float) -> float:
    return expm1(power * logarithm) / power if power else logarithm


def _moments(values: Sequence[float]) -> tuple[float, float]:
    mean = fmean(values)
    return mean, sqrt(fsum((value - mean) ** 2 for value in values) / (len(values) - 1))


def _log_tail(score: float) -> float:
    return log(max(erfc(score / sqrt(2)) / 2, float_info.min))


def _exp(logarithm: float) -> float | None:
    return exp(logarithm) if logarithm < _LARGEST_LOG else None
