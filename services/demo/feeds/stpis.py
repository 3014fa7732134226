"""Now and then an earlier outage happens again, to the same customers, and has just ended."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from random import Random

from services.demo.feeds import Feed
from services.demo.markets import Fields

_CHANCE = 0.05


def feed(events: Sequence[Fields], random: Random) -> Feed:
    outages = [each for each in events if each["type"] == "stpis.interruption" and "planned" not in each]

    def arrivals(now: datetime) -> list[Fields]:
        if random.random() >= _CHANCE:
            return []
        fields = {name: value for name, value in random.choice(outages).items() if name != "id"}
        return [fields | {"start": now - timedelta(minutes=float(fields["minutes"]))}]

    return arrivals
