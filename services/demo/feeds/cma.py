"""Providers go on sending meter reads, many of them late, and now and then a read that cannot be used."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from random import Random

from services.demo.feeds import Feed
from services.demo.markets import Fields

_LATE = 0.5
_FAULTY = 0.04


def feed(events: Sequence[Fields], random: Random) -> Feed:
    providers = {each["spid"]: each["lp"] for each in events if each["type"] == "T003.1"}
    meters = {
        each["spid"]: each.get("new_meter", each["meter"]) for each in events if each["type"] in ("cma.meter", "T017.0")
    }
    spids = list(meters)

    def arrivals(now: datetime) -> list[Fields]:
        spid = random.choice(spids)
        age_days = random.randint(18, 45) if random.random() < _LATE else random.randint(0, 5)
        read = {"type": "T005.1", "at": now, "spid": spid, "meter": meters[spid], "lp": providers[spid]}
        read |= {"read_type": "C", "effective": now.date() - timedelta(days=age_days)}
        if random.random() < _FAULTY:  # The first is refused; the second waits for its meter.
            read |= random.choice([{"read_type": "Q"}, {"meter": f"X{random.randrange(10**7):07}"}])
        return [read]

    return arrivals
