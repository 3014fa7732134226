"""Table 1 and the timing conventions of 2.7, as they stand under one set of rules.

A Business Day is handled as its number in the calendar. The starting day is day 0, so
"within N" passes on day N and fails on day N + 1.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from ledger.core.clock import Clock
from ledger.core.findings import Charge, Deadline, Tally
from ledger.core.money import to_minor
from ledger.core.periods import month_of, quarter_of
from ledger.core.prose import day_text, listed, time_text
from ledger.core.rules import Rules

LONDON = ZoneInfo("Europe/London")
APRIL = 4
SW, CMA = "SW", "CMA"

_DAY = timedelta(days=1)
_KEPT = 8192


class Standard(NamedTuple):
    """One row of the table, as it applies to one party on one day."""

    measure: str
    party: str
    within: int
    charge_minor: int
    swlp_minor: int
    clause: str


class Table:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.calendar = rules.calendar("GB", "SCT")
        self.number, self.date = cache(self.calendar.number), cache(self.calendar.day)
        self.changes = sorted({self.number(day) for prefix in ("measures.", "level_") for day in rules.changes(prefix)})
        self._closing_hour = cache(lambda day: rules.get(int, "business_hours_end", day))
        # A market asks the same few questions many times a day.
        self._row = lru_cache(_KEPT)(self._read_row)
        self.standard, self.tally = lru_cache(_KEPT)(self._standard), lru_cache(_KEPT)(self._tally)
        self.verdict = lru_cache(_KEPT)(self._verdict)
        self.today, self.closes_at = lru_cache(8)(self._today), cache(self._closes_at)
        self.holidays_text, self._day_at = lru_cache(_KEPT)(self._holidays_text), lru_cache(_KEPT)(self._day_of_hour)

    def day_of(self, moment: datetime) -> int:
        """2.7: after Business Hours, or on another day, is the next Business Day."""
        local = london(moment)
        return self._day_at(local.date(), local.hour)

    def charge(self, standard: Standard, key: str, day: int, why: Callable[[], Sequence[str]]) -> Charge:
        measure, party, _, amount_minor, _, clause = standard
        dated = self.date(day)
        return Charge(key, measure, party, CMA, amount_minor, dated, quarter_of(dated, APRIL).label, clause, why)

    def deadline(self, standard: Standard, fails_on: int, what: str) -> Deadline:
        at = self.closes_at(fails_on - 1)
        return Deadline(at, standard.measure, standard.party, standard.charge_minor, what, self.date(fails_on))

    def moment_text(self, moment: datetime) -> str:
        local, belongs = london(moment), self.date(self.day_of(moment))
        return time_text(local) + ("" if local.date() == belongs else f", which counts as {day_text(belongs)}")

    def date_text(self, day: date) -> str:
        belongs = self.date(self.number(day))
        return day_text(day) + ("" if day == belongs else f", which counts as {day_text(belongs)}")

    def _verdict(
        self, measures: tuple[str, ...], party: str, since: date, received: int, limit: str
    ) -> tuple[Sequence[Tally], Sequence[Standard]]:
        """How a task counts under each measure, and the standards that it missed."""
        elapsed, tallies, missed = received - self.number(since), [], []
        for measure in measures:
            if standard := self.standard(measure, party, received, limit):
                tallies.append(self.tally(standard, received, elapsed <= standard.within))
                if elapsed > standard.within:
                    missed.append(standard)
        return tallies, missed

    def _holidays_text(self, start: int, end: int) -> str:
        days = [day for day, _ in self.calendar.holidays_between(self.date(start), self.date(end))]
        names = listed([day_text(day).rpartition(" ")[0] for day in days])
        return f"; not counted: {names} (bank holiday{'s' * (len(days) > 1)})" if days else ""

    def _day_of_hour(self, day: date, hour: int) -> int:
        return self.number(day + _DAY if hour >= self._closing_hour(day) else day)

    def _today(self, clock: Clock) -> int:
        return self.day_of(clock.now(LONDON))

    def _tally(self, standard: Standard, day: int, met: bool) -> Tally:
        return Tally(month_of(self.date(day)).label, standard.party, standard.measure, "met" if met else "missed")

    def _closes_at(self, day: int) -> datetime:
        return datetime.combine(self.date(day), time(self._closing_hour(self.date(day))), LONDON)

    def _standard(self, measure: str, party: str, day: int, limit: str = "within") -> Standard | None:
        """None before the measure is in force. `limit` picks one of a row's limits, such as `within.private`."""
        changed = bisect_right(self.changes, day)
        return self._row(measure, party, self.changes[changed - 1] if changed else day, limit)

    def _read_row(self, measure: str, party: str, day: int, limit: str) -> Standard | None:
        row, on = f"measures.{measure}", self.date(day)
        if (within := self.rules.setting(f"{row}.{limit}", on, party)) is None:
            return None
        charge, swlp = (self._amount_minor(f"{row}.{name}", party, on) for name in ("charge", "swlp_charge"))
        return Standard(measure, party, self.rules.get(int, f"{row}.{limit}", on, party), charge, swlp, within.clause)

    def _amount_minor(self, name: str, party: str, on: date) -> int:
        """The table writes a charge as a level, or as one level less another."""
        if not (self.rules.setting(name, on, party) and self.rules.setting("level_1", on, party)):
            return 0
        level, *less = (
            self.rules.number(each, on, party) for each in self.rules.get(str, name, on, party).split(" - ")
        )
        return to_minor(max(level - sum(less), Decimal(0)))


def london(moment: datetime) -> datetime:
    return moment.astimezone(LONDON) if moment.tzinfo else moment


@lru_cache(maxsize=4)
def table_of(rules: Rules) -> Table:
    return Table(rules)
