"""3.2.2, 5.3.2 and Appendix B: incentive rates, in per cent of revenue for each unit of a parameter."""

from fractions import Fraction

from events.stpis import Determination
from ledger.core.rules import Rules
from ledger.schemes.stpis.network import Year

_MINUTES_IN_A_YEAR = Fraction("365.25") * 24 * 60


def incentive_rate(name: str, year: Year, rules: Rules) -> Fraction | None:
    """The determination's own rate, else the scheme's. None if the determination lacks what that needs."""
    if (stated := year.determination) is None:
        return None
    if name in stated.rates:
        return Fraction(stated.rates[name])
    index, _, segment = name.partition(".")
    if name == "telephone":  # 5.3.2(a)
        return _parameter("telephone.rate", year, rules)
    if index in ("maifi", "maifie"):  # 3.2.2(j)
        saifi = incentive_rate(f"saifi.{segment}", year, rules)
        return None if saifi is None else saifi * _parameter("maifi_rate_percent", year, rules) / 100
    if not segment or (minute := _value_of_a_minute(segment, stated, year, rules)) is None:
        return None
    own = rules.setting(f"weighting.{segment}", year.period.start, year.network.dnsp)
    weighting = _parameter(f"weighting.{segment if own else 'all'}", year, rules)
    if index == "saidi":  # Equation 2
        return minute * weighting / (1 + weighting)
    averages = stated.targets | stated.average_targets
    saidi_target, saifi_target = averages.get(f"saidi.{segment}"), averages.get(name)
    if saidi_target is None or not saifi_target:
        return None
    return minute / (1 + weighting) * Fraction(saidi_target) / Fraction(saifi_target)  # Equation 1


def _value_of_a_minute(segment: str, stated: Determination, year: Year, rules: Rules) -> Fraction | None:
    """What a minute of the segment's supply is worth to its customers, in per cent of revenue."""
    if segment not in stated.energy or stated.average_revenue is None:
        return None
    packaged = _parameter("vcr.cbd" if segment == "cbd" else "vcr.other", year, rules)  # 3.2.2(b)
    vcr = Fraction(stated.vcr.get(segment, packaged)) * (1 + Fraction(stated.vcr_cpi))
    return 100 * vcr * Fraction(stated.energy[segment]) / Fraction(stated.average_revenue) / _MINUTES_IN_A_YEAR


def _parameter(name: str, year: Year, rules: Rules) -> Fraction:
    return Fraction(rules.number(name, year.period.start, year.network.dnsp))
