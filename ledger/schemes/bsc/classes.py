"""What each Consumption Component Class counts towards (2.2.2, 2.2.5, 2.2.9, 3.6.6)."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ledger.core.rules import Rules

F_AND_G = "SP08c F and G"

# Each part of a Supplier's energy that has a level of its own, with its Serial. Any other part is an MHHS segment.
SERIALS = {"SP08a": "SP08a", "SP08b": "SP08b", "SP08c": "SP08c", F_AND_G: "SP08c"}

_PARTS = {"sp08a": "SP08a", "sp08b": "SP08b", "sp08c": "SP08c", "sp08c f": F_AND_G, "sp08c g": F_AND_G}


class Counted(NamedTuple):
    part: str
    actual: bool  # An Annualised Advance, an actual value or an Accurate one.


class Undefined(Exception):
    """The run waits until the Board sets the parameter that this names."""


class Table:
    """The classes as they stood on one Settlement Day, for one type of run."""

    def __init__(self, rules: Rules, day: date, run: str) -> None:
        self._rules, self._day = rules, day
        self._f_and_g_apart = run == "R1" and rules.get(bool, "classes_f_and_g_apart", day)  # 2.2.8A
        self._known: dict[str, Counted | None] = {}

    def __getitem__(self, id: str) -> Counted | None:
        """None for a class that is not measured. Raises Undefined."""
        if id not in self._known:
            self._known[id] = self._read(id)
        return self._known[id]

    def _read(self, id: str) -> Counted | None:
        setting = self._rules.setting(f"classes.{id}", self._day)
        if setting is None:
            if id.isdigit() and id[0] != "0" and int(id) <= self._rules.get(int, "last_legacy_class", self._day):
                return None
            raise Undefined(f"classes.{id}")
        part, _, quality = str(setting.value).lower().rpartition(" ")
        if quality == "measured":
            return None
        if quality in ("actual", "estimated"):
            part = _PARTS[part]
            return Counted("SP08c" if part == F_AND_G and not self._f_and_g_apart else part, quality == "actual")
        if not self._rules.setting(f"segments.{part}.charged", self._day):
            raise Undefined(f"segments.{part}.charged")
        return Counted(part, quality == "accurate")


table_of = lru_cache(maxsize=1024)(Table)
