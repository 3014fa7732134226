"""The Menu of Supplier Charges as it stands on the first day of a month, for one Supplier and type of run."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ledger.core.periods import Period
from ledger.core.rules import Rules
from ledger.schemes.bsc.annex import commenced, optional
from ledger.schemes.bsc.classes import F_AND_G, SERIALS


class Item(NamedTuple):
    measure: str
    level: Decimal | None  # In per cent.
    rate: Decimal | None  # A Base Sum per MWh or, for MHHS, per cent of the price. None where nothing is charged.


class Menu:
    def __init__(self, rules: Rules, month: Period, supplier: str, run: str) -> None:
        self.rules, self.month, self.supplier, self.run = rules, month, supplier, run
        self.default_eac_percent = self._number("levels.SP09")  # 2.3.1
        self.default_eac_count = self._number("levels.SP09_count")  # 2.3.2
        self.counted_below = rules.get(int, "sp09_counted_below", month.start, supplier)
        self._items: dict[str, Item] = {}

    def __getitem__(self, part: str) -> Item:
        if part not in self._items:
            self._items[part] = self._serial(part) if part in SERIALS else self._segment(part)
        return self._items[part]

    def _serial(self, part: str) -> Item:
        serial = SERIALS[part]
        level = self._number("levels.SP08c_FG" if part == F_AND_G else f"levels.{serial}")
        charged = level is not None and commenced(self.rules, "SP08", self.month, self.supplier)
        return Item(serial, level, self._number(f"rates.{serial}") if charged else None)

    def _segment(self, segment: str) -> Item:
        setting = self.rules.setting(f"segments.{segment}.charged", self.month.start, self.supplier)
        charged = setting and setting.value and commenced(self.rules, "MHHS", self.month, self.supplier)
        return Item(f"MHHS-{self.run}", self._number("levels.MHHS"), self._number("rates.MHHS") if charged else None)

    def _number(self, table: str) -> Decimal | None:
        return optional(self.rules, f"{table}.{self.run}", self.month, self.supplier)


menu_of = lru_cache(maxsize=4096)(Menu)
