"""3.6.5 and 4.2.11: the MHHS charges of each GSP Group, segment and run are a pot, which has no cap."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from ledger.core.books import Balance
from ledger.core.money import share
from ledger.core.periods import Period
from ledger.core.prose import number_text
from ledger.core.rules import Rules
from ledger.schemes.bsc.annex import optional
from ledger.schemes.bsc.levels import Energy, Reported


def pot_name(gsp: str, segment: str, run: str) -> str:
    """The scope of the pot's charges and lines, such as `_A smart SF`."""
    return f"{gsp} {segment} {run}"


def is_mhhs(balance: Balance) -> bool:
    return balance.measure.startswith("MHHS")


class Pot:
    def __init__(self, name: str, month: Period, rules: Rules) -> None:
        self.name, self._month, self._rules = name, month, rules
        self.gsp, self.segment, self.run = name.split()
        self.charges: dict[str, int] = {}  # By Supplier, as is `energy`.
        self.energy: dict[str, Energy] = {}
        self._above_average = rules.get(str, "mhhs_qualifying", month.start) == "above_average"
        self._parameter = f"segments.{self.segment}.qualifying.{self.run}"
        self._level = optional(rules, self._parameter, month)

    @property
    def amount_minor(self) -> int:
        return sum(self.charges.values())

    def missing(self) -> list[str]:
        if self._above_average or self._level is not None:
            return []
        return [f"the MHHS pot {self.name} has no qualifying level on {self._month.start}: set {self._parameter}"]

    @cached_property
    def qualifying(self) -> dict[str, Decimal]:
        """Each qualifying Supplier's total energy in the pot."""
        return {supplier: energy.total for supplier, energy in self.energy.items() if self._qualifies(supplier, energy)}

    def shares(self) -> dict[str, int]:
        """With none, the pot stays with the Board."""
        return share(self.amount_minor, self.qualifying) if self.qualifying else {}

    def test(self, supplier: str | None = None) -> str:
        if self._above_average:
            return f"above the group's average of {number_text(self._average, 4)}%"
        return f"at least {number_text(self._level_for(supplier))}%"

    def _qualifies(self, supplier: str, energy: Energy) -> bool:
        """3.6.5.1 as first drafted, or else 3.6.5.3 and 3.6.5.4."""
        return energy.percent > self._average if self._above_average else energy.reaches(self._level_for(supplier))

    def _level_for(self, supplier: str | None) -> Decimal:
        return self._rules.number(self._parameter, self._month.start, supplier)

    @cached_property
    def _average(self) -> Fraction:
        energies = self.energy.values()
        return 100 * Fraction(sum(each.actual for each in energies)) / Fraction(sum(each.total for each in energies))


def pots_of(month: Period, balances: Sequence[Balance], runs: Iterable[Reported], rules: Rules) -> list[Pot]:
    charged = list(filter(is_mhhs, balances))
    pots = {name: Pot(name, month, rules) for name in sorted({balance.scope for balance in charged})}
    for balance in charged:
        pots[balance.scope].charges[balance.payer] = balance.amount_minor
    wanted = {(pot.gsp, pot.run) for pot in pots.values()}
    for each in runs:
        for part, energy in each.sums().measured().items() if (each.gsp, each.run) in wanted else ():
            if pot := pots.get(pot_name(each.gsp, part, each.run)):
                pot.energy[each.supplier] = energy
    return list(pots.values())
