"""3.7 and 4.1: one GSP Group's month of charges other than MHHS, its caps, and the sharing of its pot."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from events import bsc
from ledger.core.books import Balance, Books
from ledger.core.money import rounded, share, to_minor
from ledger.core.periods import Period, year_of
from ledger.core.subjects import latest, latest_by
from ledger.schemes.bsc import indexation
from ledger.schemes.bsc.annex import APRIL, LONDON
from ledger.schemes.bsc.indexation import Index
from ledger.schemes.bsc.levels import Reported
from ledger.schemes.bsc.mhhs import is_mhhs


class GroupCap(NamedTuple):
    """GSP_MC of 3.7.3, in pounds."""

    base_sum: Decimal
    rpi: Index
    gsp_a: Decimal
    gsp_as: Decimal

    @property
    def amount(self) -> Fraction:
        return Fraction(self.rpi.adjusted(self.base_sum)) * Fraction(self.gsp_a) / Fraction(self.gsp_as)


class Capped(NamedTuple):
    """The test of 4.1.3 for one Supplier."""

    total_minor: int  # S_TGC
    cap: Fraction  # S_C, in pounds
    net_liability: Fraction  # S_NL, in pounds

    @property
    def applies(self) -> bool:
        return self.net_liability > self.cap

    @property
    def amount_minor(self) -> int:
        if not self.applies:
            return self.total_minor
        return to_minor(Fraction(self.total_minor, 100) * self.cap / self.net_liability)


class Group:
    """`capped`, and what follows from it, may be read once `lacking` names nothing."""

    def __init__(self, gsp: str, month: Period, books: Books) -> None:
        self.gsp, self.month = gsp, month
        self.charges: defaultdict[str, Counter[str]] = defaultdict(Counter)  # By Supplier and Serial.
        self.active: set[str] = set()  # Suppliers with a run or a charge here.
        self.takes = latest_by(books.file(("takes", month.label, gsp)).of(bsc.Take), lambda take: take.supplier, LONDON)
        self.cap_take = sum((take.cap_take for take in self.takes.values()), Decimal(0))  # GSP_DT
        self.nhh_take = sum((take.nhh_take for take in self.takes.values()), Decimal(0))
        self.nhh_percent = books.rules.number("nhh_share_percent", month.start)
        self._year = year_of(month.start, APRIL).label
        self._group_take = latest(books.file(("group_take", self._year, gsp)).of(bsc.GroupTake), LONDON)
        self._index = indexation.index_for(month, books.rules, books.file)
        self._base_sum = books.rules.number("national_cap", month.start)

    def lacking(self) -> dict[str, str]:
        """The inputs of the caps that are not there: in a word, which names no Supplier, and in full."""
        found, where, month = {}, f"GSP Group {self.gsp}", self.month.label
        if not self._index:
            found["bsc.rpi"] = indexation.missing(self.month)
        if not self._group_take:
            found["bsc.group_take"] = f"{where} has charges and no bsc.group_take for {self._year}"
        if absent := sorted(self.active - self.takes.keys()):
            found["every bsc.take"] = f"{where} has no bsc.take for {month} from {', '.join(absent)}"
        elif not self.cap_take:
            found["a cap_take above 0"] = f"the cap_take of {where} totals 0 for {month}, so no cap can be worked out"
        return found

    @cached_property
    def cap(self) -> GroupCap:
        assert self._index and self._group_take
        take = self._group_take
        return GroupCap(self._base_sum, self._index, rounded(take.mwh, 2), rounded(take.national_mwh, 2))

    @cached_property
    def capped(self) -> dict[str, Capped]:
        """The cap is applied once: a Supplier's share is taken of its own charges before any cap."""
        found, cap_per_mwh = {}, self.cap.amount / Fraction(self.cap_take)
        for supplier, charges in sorted(self.charges.items()):
            take = self.takes[supplier]
            own_share = Fraction(take.nhh_take) / Fraction(self.nhh_take) if self.nhh_take else 0
            net_liability = Fraction(charges.total(), 100) * (1 - Fraction(self.nhh_percent) / 100 * own_share)
            found[supplier] = Capped(charges.total(), cap_per_mwh * Fraction(take.cap_take), net_liability)
        return found

    @cached_property
    def pot_minor(self) -> int:
        return sum(each.amount_minor for each in self.capped.values())

    @cached_property
    def nhh_pot_minor(self) -> int:
        """4.1.13(c)"""
        return to_minor(self.pot_minor * self.nhh_percent / 10_000)

    @property
    def funding_pot_minor(self) -> int:
        """4.1.14(b)"""
        return self.pot_minor - self.nhh_pot_minor

    def nhh_shares(self) -> dict[str, int]:
        """4.1.13(b). With none, that part of the pot stays with the Board."""
        weights = {supplier: take.nhh_take for supplier, take in self.takes.items() if take.nhh_take}
        return share(self.nhh_pot_minor, weights) if weights else {}

    def funding_shares(self, funding: Mapping[str, Decimal]) -> dict[str, int]:
        return share(self.funding_pot_minor, funding) if funding else {}


def groups_of(month: Period, balances: Sequence[Balance], runs: Iterable[Reported], books: Books) -> list[Group]:
    """Those with charges, or with charges that wait for their index."""
    charged = [balance for balance in balances if not is_mhhs(balance)]
    names = {balance.scope for balance in charged} | {key[2] for key in books.files(("unindexed", month.label))}
    groups = {gsp: Group(gsp, month, books) for gsp in sorted(names)}
    for balance in charged:
        groups[balance.scope].charges[balance.payer][balance.measure] += balance.amount_minor
        groups[balance.scope].active.add(balance.payer)
    for each in runs:
        if each.gsp in groups:
            groups[each.gsp].active.add(each.supplier)
    return list(groups.values())


def funding_of(month: Period, books: Books) -> dict[str, Decimal]:
    """The Main Funding Shares above 0, which need not sum to 1."""
    stated = latest_by(books.file(("funding", month.label)).of(bsc.Funding), lambda each: each.party, LONDON)
    return {party: each.share for party, each in stated.items() if each.share}
