"""Views that only one scheme has.

A module here is named for its scheme, and has `exhibits(period, levels, books) -> Iterable[Exhibit]`. The scheme's
page shows each exhibit to the operator and to its own party. A scheme with no module has only its table of levels.
"""

import pkgutil
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from ledger.core.books import Books
from ledger.core.reports import Level
from services.web.charts import Chart, Meter


class Gauge(NamedTuple):
    name: str
    actual: str
    target: str
    meter: Meter | None


class Exhibit(NamedTuple):
    party: str
    title: str
    figures: Sequence[tuple[str, str]] = ()  # Each with its name.
    charts: Sequence[Chart] = ()
    gauges: Sequence[Gauge] = ()
    drawn: Sequence[str] = ()  # The details of levels that it shows, and that the table may leave out.


def exhibits(scheme: str, period: str, levels: Sequence[Level], books: Books) -> list[Exhibit]:
    if scheme not in {module.name for module in pkgutil.iter_modules(__path__)}:
        return []
    return list(import_module(f"{__name__}.{scheme}").exhibits(period, levels, books))
