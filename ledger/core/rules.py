"""The rules in force: a scheme's packaged parameters and calendars, with the operator's rulings over them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, tzinfo
from decimal import Decimal
from typing import TypeVar

from events.base import Event
from events.common import Holiday, Parameter, Suspension
from events.receivables import Waiver
from ledger.core.calendars import Calendar
from ledger.core.catalogue import Catalogue, Setting

T = TypeVar("T")


class NotInForce(LookupError):
    """A parameter has no value on the day that was asked for."""


class Rules:
    """Never changes once made, so a scheme may cache what it derives from one."""

    def __init__(self, catalogue: Catalogue, zone: tzinfo, rulings: Iterable[Event] = ()) -> None:
        self.catalogue = catalogue
        rulings = sorted(rulings, key=lambda ruling: ruling.precedence(zone))
        self.suspensions = [each for each in rulings if isinstance(each, Suspension)]
        self.waivers = {each.charge: each for each in rulings if isinstance(each, Waiver)}
        self._holidays = [each for each in rulings if isinstance(each, Holiday)]
        self._calendars: dict[tuple[str, str, str | None], Calendar] = {}
        overrides: defaultdict[tuple[str, str | None], list[Setting]] = defaultdict(list)
        for each in sorted((r for r in rulings if isinstance(r, Parameter)), key=lambda r: r.effective):
            definition = catalogue.find(each.name)
            setting = Setting(each.effective, definition.read(each.value), definition.clause, each.id)
            overrides[each.name, each.party].append(setting)
        self._overrides = dict(overrides)

    def setting(self, name: str, on: date, party: str | None = None) -> Setting | None:
        """The party's own override, else the general one, else the packaged value."""
        packaged = self.catalogue.definitions.get(name)
        for settings in (
            self._overrides.get((name, party), ()),
            self._overrides.get((name, None), ()),
            packaged.settings if packaged else (),
        ):
            for setting in reversed(settings):
                if setting.start <= on:
                    return setting
        return None

    def get(self, kind: type[T], name: str, on: date, party: str | None = None) -> T:
        setting = self.setting(name, on, party)
        if setting is None:
            raise NotInForce(f"the parameter {name} has no value on {on}")
        if not isinstance(setting.value, kind):
            raise TypeError(f"the parameter {name} is not of type {kind.__name__}")
        return setting.value

    def number(self, name: str, on: date, party: str | None = None) -> Decimal:
        return self.get(Decimal, name, on, party)

    def names(self, prefix: str = "") -> list[str]:
        """Packaged parameters, and the members that the operator has added to their families."""
        names = {*self.catalogue.definitions, *(name for name, _ in self._overrides)}
        return sorted(name for name in names if name.startswith(prefix) and "*" not in name)

    def parties(self, name: str) -> list[str]:
        """The parties that have their own value of a parameter."""
        return sorted(party for each, party in self._overrides if each == name and party)

    def changes(self, prefix: str = "") -> list[date]:
        """Every day on which one of these parameters changes, for anyone."""
        series = [(name, known.settings) for name, known in self.catalogue.definitions.items()]
        series += [(name, settings) for (name, _), settings in self._overrides.items()]
        return sorted({each.start for name, settings in series if name.startswith(prefix) for each in settings})

    def calendar(self, country: str, region: str, party: str | None = None) -> Calendar:
        key = (country, region, party)
        if key not in self._calendars:
            edits = {
                edit.date: None if edit.removed else edit.name
                for whose in (None, party)
                for edit in self._holidays
                if edit.party == whose
            }
            self._calendars[key] = Calendar(country, region, edits)
        return self._calendars[key]

    def suspended(self, measure: str, party: str, on: date) -> bool:
        return any(
            each.measure in (None, measure) and each.party in (None, party) and each.start <= on <= (each.end or on)
            for each in self.suspensions
        )
