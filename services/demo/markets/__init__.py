"""Generated markets. Every name and figure in them is made up.

Each module here is one scheme's, and has `sample(today) -> Sample`: the same events for the same day,
none of them received after it, with a period that has ended and work that is still going on.
"""

import pkgutil
from collections.abc import Sequence
from datetime import date
from importlib import import_module
from typing import Any, NamedTuple

Fields = dict[str, Any]  # An event, ready for `services.formats.to_json`.


class Sample(NamedTuple):
    scheme: str
    about: str
    events: Sequence[Fields]
    closes: Sequence[str]  # The periods to close, in order.


def samples(today: date) -> list[Sample]:
    return [import_module(f"{__name__}.{module.name}").sample(today) for module in pkgutil.iter_modules(__path__)]
