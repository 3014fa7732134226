"""A tiny scheme that uses every mechanism of the engine, and records what it is asked.

A herd sends a note to each member, who pays the herd's fee unless its region is exempt.
A counter folds its steps into a total, and pays that.
"""

from dataclasses import replace
from datetime import date
from typing import Literal

from events.base import Event
from ledger.core.findings import Assessment, Charge, Findings, Fold
from ledger.schemes.cma import SCHEME as CMA

asked = []


class Herd(Event):
    type: Literal["herd"]
    region: str
    members: tuple[str, ...]
    fee: int


class Exemption(Event):
    type: Literal["exemption"]
    region: str


class Step(Event):
    type: Literal["step"]
    size: int


def fee(payer, amount):
    return Charge("", "FEE", payer, "CMA", amount, date(2024, 5, 1), "2024-25-Q1", "Herds 1", lambda: ["A fee"])


def herd(case):
    [fact] = case.own.facts
    exempt = case.file(("region", fact.region)).facts
    asked.append(case.key)
    return Assessment(notes={("member", name): "0" if exempt else str(fact.fee) for name in fact.members})


def member(case):
    asked.append(case.key)
    return Assessment(charges=[fee(case.key[1], sum(map(int, case.own.notes.values())))])


def counter(case):
    asked.append(len(case.own.facts))
    total = int(case.carried or 0) + sum(60 // fact.size for fact in case.own.facts)
    return Assessment(charges=[fee("C", total)], fold=Fold(str(total), Findings()))


def route(event):
    return [
        {"herd": ("herd", event.id), "exemption": ("region", getattr(event, "region", ""))}.get(
            event.type, ("counter",)
        )
    ]


HERDS = replace(
    CMA,
    name="herds",
    contracts=[Herd, Exemption, Step],
    route=route,
    assessors={"herd": herd, "member": member, "counter": counter},
)
