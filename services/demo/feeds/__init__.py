"""What goes on happening in the sample markets while `demo --serve` runs. All of it is made up.

A module here is named for its scheme, and has `feed(events, random) -> Feed`, where `events` are its sample's.
A scheme whose facts come once a month has none.
"""

import pkgutil
from collections.abc import Callable, Sequence
from datetime import datetime
from importlib import import_module
from random import Random

from services.demo.markets import Fields, Sample

Feed = Callable[[datetime], Sequence[Fields]]  # The events, without ids, that arrive at a moment.


def feeds(markets: Sequence[Sample], random: Random) -> list[Feed]:
    fed = {module.name for module in pkgutil.iter_modules(__path__)}
    return [
        import_module(f"{__name__}.{each.scheme}").feed(each.events, random) for each in markets if each.scheme in fed
    ]
