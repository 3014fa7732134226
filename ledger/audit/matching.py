"""Pairs an operator's lines with the ledger's own items. A line may stand for one item, or for the sum of several."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Literal, NamedTuple

Status = Literal["matches", "differs", "missing", "extra"]


class Claim(NamedTuple):
    """One of the operator's lines. What it leaves out is not compared."""

    where: str
    code: str
    amount_minor: int  # Positive if the party pays it.
    date: dt.date | None = None
    scope: str | None = None
    name: str | None = None  # One of an item's `names`.


class Item(NamedTuple):
    """A charge, or a line of a bill, as this ledger has it."""

    id: str
    code: str
    amount_minor: int
    date: dt.date | None
    scope: str
    names: Collection[str]  # Its id, and what it is about, such as a meter.
    why: Callable[[], Sequence[str]]


class Pairing(NamedTuple):
    claims: Sequence[Claim]
    items: Sequence[Item]

    @property
    def claimed_minor(self) -> int:
        return sum(claim.amount_minor for claim in self.claims)

    @property
    def expected_minor(self) -> int:
        return sum(item.amount_minor for item in self.items)

    @property
    def misdated(self) -> bool:
        return any(_clash(claim.date, item.date) for claim in self.claims for item in self.items)

    @property
    def status(self) -> Status:
        if self.claimed_minor == self.expected_minor and not self.misdated:
            return "matches"
        return "missing" if not self.claims else "extra" if not self.items else "differs"


def fits(claim: Claim, item: Item) -> bool:
    return (
        claim.code.casefold() == item.code.casefold()
        and not _clash(claim.date, item.date)
        and (claim.scope is None or f"{item.scope} ".startswith(f"{claim.scope} "))  # A scope's first words will do.
        and (claim.name is None or claim.name in item.names)
    )


def pair(claims: Sequence[Claim], items: Sequence[Item]) -> list[Pairing]:
    """Every claim and every item is in exactly one pairing. The claims that say most choose first."""
    pool = _Pool(items)
    alike: defaultdict[Claim, list[Claim]] = defaultdict(list)
    for claim in claims:
        alike[claim._replace(where="", code=claim.code.casefold(), amount_minor=0)].append(claim)
    found = []
    for kind in sorted(alike, key=lambda kind: (kind.name is None, kind.date is None, -len(kind.scope or ""))):
        for pairing in _pair_alike(alike[kind], pool.fitting(kind)):
            found.append(pool.take(pairing))
    for index, (own, paired) in enumerate(found):
        if not paired and own[0].name and own[0].amount_minor:  # The same thing may be charged on another day.
            found[index] = pool.take(Pairing(own, pool.fitting(own[0]._replace(date=None))[:1]))
    return found + [Pairing([], [item]) for item in pool.left.values() if item.amount_minor]


def _pair_alike(claims: Sequence[Claim], items: Sequence[Item]) -> Iterator[Pairing]:
    whole = Pairing(claims, items)
    if 1 in (len(claims), len(items)) and whole.status == "matches":
        yield whole
        return
    by_amount: defaultdict[int, list[Item]] = defaultdict(list)
    for item in reversed(items):
        by_amount[item.amount_minor].append(item)
    unequal = []
    for claim in claims:
        if by_amount[claim.amount_minor]:
            yield Pairing([claim], [by_amount[claim.amount_minor].pop()])
        else:
            unequal.append(claim)
    rest = [item for own in by_amount.values() for item in own]
    if len(claims) == len(unequal) == 1:
        yield whole  # A lone line that equals no item is taken to be a total.
    else:
        yield from (Pairing([claim], rest[index : index + 1]) for index, claim in enumerate(unequal))


class _Pool:
    """The items that no claim has taken, indexed so that a long invoice is not searched line by line."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.left = {item.id: item for item in items}
        self._index: defaultdict[tuple[str, object], list[Item]] = defaultdict(list)
        for item in items:
            for key in {"", item.date, *item.names}:
                self._index[item.code.casefold(), key].append(item)

    def fitting(self, claim: Claim) -> list[Item]:
        keys = [claim.name] if claim.name else [claim.date, None] if claim.date else [""]
        near = (item for key in keys for item in self._index[claim.code.casefold(), key])
        return [item for item in near if item.id in self.left and fits(claim, item)]

    def take(self, pairing: Pairing) -> Pairing:
        for item in pairing.items:
            del self.left[item.id]
        return pairing


def _clash(theirs: dt.date | None, ours: dt.date | None) -> bool:
    return bool(theirs and ours and theirs != ours)
