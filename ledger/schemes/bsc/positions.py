"""Each party's running position: what the close of every month would come to on what is known now."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from events.bsc import PAB
from ledger.core.books import Balance, Books
from ledger.core.money import to_minor
from ledger.core.periods import Period, month_named
from ledger.core.prose import listed
from ledger.core.reports import Position
from ledger.schemes.bsc.annex import pounds
from ledger.schemes.bsc.groups import Group, funding_of, groups_of
from ledger.schemes.bsc.levels import reported
from ledger.schemes.bsc.mhhs import pots_of


def positions(books: Books) -> list[Position]:
    by_month: defaultdict[str, list[Balance]] = defaultdict(list)
    for balance in books.accrued():
        by_month[balance.period].append(balance)
    running = _Running()
    for label, balances in sorted(by_month.items()):
        running.add(month_named(label), balances, books)
    return [running.position(party) for party in sorted({*running.accrued, *+running.credits})]


class _Running:
    def __init__(self) -> None:
        self.accrued: Counter[str] = Counter()
        self.relief: Counter[str] = Counter()
        self.credits: Counter[str] = Counter()
        self.caps: dict[str, tuple[int, int]] = {}  # The latest known, with the charges that they limit.
        self.uncapped: defaultdict[str, list[str]] = defaultdict(list)
        self.retained: list[str] = []

    def add(self, month: Period, balances: Sequence[Balance], books: Books) -> None:
        for balance in balances:
            self.accrued[balance.payer] += balance.amount_minor
        runs, funding = list(reported(books, month.label)), funding_of(month, books)
        groups = groups_of(month, balances, runs, books)
        ready = []
        for group in groups:
            if lacking := group.lacking():
                for supplier in group.charges:
                    self.uncapped[supplier].append(f"{month.label} {group.gsp} needs {' and '.join(lacking)}")
            else:
                ready.append(group)
                self.relief.update({party: own.total_minor - own.amount_minor for party, own in group.capped.items()})
                self.credits.update(group.funding_shares(funding))
                self._share(group.nhh_shares(), group.nhh_pot_minor, f"{month.label} {group.gsp}")
        self._note_caps(ready)
        for pot in pots_of(month, balances, runs, books.rules):
            if not pot.missing():
                self._share(pot.shares(), pot.amount_minor, f"{month.label} {pot.name}")

    def position(self, party: str) -> Position:
        cap, against = self.caps.get(party, (None, None))
        note = ""
        if party == PAB:
            note = f"Stays with the Board, as no Supplier qualifies: {listed(self.retained[::-1])}"
        elif party in self.uncapped:
            note = f"Not yet capped: {listed(self.uncapped[party])}"
        accrued = self.accrued[party]
        return Position(party, accrued, accrued - self.relief[party], self.credits[party], cap, note, against)

    def _share(self, shares: dict[str, int], pot_minor: int, name: str) -> None:
        self.credits.update(shares or {PAB: pot_minor})
        if pot_minor and not shares:
            self.retained.append(f"{name} {pounds(pot_minor)}")

    def _note_caps(self, ready: Sequence[Group]) -> None:
        """A Supplier has a cap in each group. They are added up over the groups in which it was charged."""
        for supplier in {supplier for group in ready for supplier in group.charges}:
            own = [group.capped[supplier] for group in ready if supplier in group.charges]
            cap = to_minor(sum((each.cap for each in own), Fraction(0)))
            self.caps[supplier] = (cap, sum(each.total_minor for each in own))
