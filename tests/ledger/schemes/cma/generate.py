"""Small, crowded markets, in which every kind of event meets every other."""

from datetime import date, timedelta
from itertools import count, product

from tests.support.driver import revised, voided

FIRST, DAYS = date(2024, 3, 1), 300
SPIDS, METERS, PROVIDERS = ("S1", "S2", "S3"), ("M1", "M2", "M3", "M4", "M5"), ("LP1", "LP2")
QUARTERS = [f"2024-25-Q{number}" for number in (1, 2, 3, 4)]


class Generator:
    def __init__(self, random):
        self.random, self._ids, self._latest = random, (f"cma-{number:03}" for number in count()), {}

    def standing_data(self):
        """With QRs so small that some caps bite."""
        yield from map(self._new, opening(self.random))
        for party, period in product(["SW", *PROVIDERS], QUARTERS):
            amount = self.random.choice([0, 3337, 20_010, 10**6])
            yield {"id": next(self._ids), "type": "cma.settlement", "party": party, "period": period, "amount": amount}

    def activity(self, size):
        """New events, then corrections and voids of a few that were made at any time."""
        random = self.random
        yield from (self._new(anything(random)) for _ in range(size))
        for id in random.sample(sorted(self._latest), size // 7):
            old = self._latest.pop(id)
            yield voided(old) if random.random() < 0.4 or "scheme" in old else revised({"id": id}, **anything(random))

    def _new(self, fields):
        event = {"id": next(self._ids), **fields}
        self._latest[event["id"]] = event
        return event


def standing(events):
    highest = {event["id"]: event for event in sorted(events, key=lambda event: event.get("revision", 1))}
    return [event for event in highest.values() if not event.get("void")]


def opening(random):
    """Enough standing data that most of what follows is measured."""
    meters = [meter(random) | {"meter": name} for name in METERS[:3]]
    registered = {"type": "T003.1", "at": "2024-01-05T10:00:00", "lp": "LP1", "effective": "2024-01-05"}
    return [*({k: v for k, v in each.items() if k != "effective"} for each in meters), registered | {"spid": "S1"}]


def meter(random):
    treatment = random.choice(["SWWater"] * 4 + ["PrivateWater", "PrivateEffluent", "TankeredEffluent"])
    fields = {"meter": random.choice(METERS), "treatment": treatment, "domestic": random.random() < 0.1}
    fields |= {"type": "cma.meter", "frequency": random.choice(["monthly", "monthly", "biannual"])}
    optional = {
        "spid": (0.9, random.choice(SPIDS)),
        "last_read": (0.6, day(random, 30)),
        "effective": (0.5, day(random)),
    }
    return fields | {name: value for name, (chance, value) in optional.items() if random.random() < chance}


def day(random, within=DAYS):
    return str(FIRST + timedelta(days=random.randrange(within)))


def anything(random):
    """One event, without its id."""
    effective, choice = day(random), random.choice
    delay = choice([-3, 0, 1, 3, 7, 8, 9, 12, 15, 19, 22, 30, 60, 90, 230]) + random.randrange(3)
    time = choice(["07:30:00", "10:00:00", "17:59:59", "18:00:00"])
    sent = {"at": f"{date.fromisoformat(effective) + timedelta(days=delay)}T{time}", "spid": choice(SPIDS)}
    sent["rejected"] = random.random() < 0.05
    dated, (old, new) = sent | {"effective": effective}, random.sample(METERS, 2)
    connection, accredited = choice(["new", "gap_site", "change_of_use"]), random.random() < 0.3
    status = choice(["TDISC", "PDISC", "REC", "REC", "REC", "TTRAN"] * 2 + ["DEREG"])
    read = dated | {"meter": old}
    weighted = [
        (2, sent | {"type": "T002.0", "lp": choice(PROVIDERS)}),
        (2, sent | {"type": "T002.1", "connection": connection, "service": choice(["water", "sewerage"])}),
        (3, sent | {"type": choice(["T003.0", "T009.2"])}),
        (3, dated | {"type": "T003.1", "lp": choice(PROVIDERS), "polr": random.random() < 0.3}),
        (2, dated | {"type": choice(["T007.0", "T007.0", "T007.1"]), "accredited": accredited}),
        (1, dated | {"type": "T007.0", "connection": connection}),
        (2, dated | {"type": choice(["T015.0", "T015.0", "T015.2"]), "status": status}),
        (5, read | {"type": "T005.0", "read_type": choice("CCCCIIOOXYYUFE"), "accredited": accredited}),
        (8, read | {"type": "T005.1", "read_type": choice("CCCRUTS"), "lp": choice(PROVIDERS)}),
        (1, read | {"type": "T017.0", "new_meter": new, "accredited": accredited}),
        (1, meter(random)),
        (2, {"type": "cma.vacancy", "spid": sent["spid"], "vacant": random.random() < 0.4, "effective": effective}),
        (0.3, {"type": "holiday", "scheme": "cma", "date": effective}),
        (
            0.3,
            {
                "type": "parameter",
                "scheme": "cma",
                "name": "level_2",
                "value": choice([20, 30]),
                "effective": effective,
            },
        ),
    ]
    return random.choices([fields for _, fields in weighted], [weight for weight, _ in weighted])[0]
