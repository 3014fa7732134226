"""Two small, crowded networks: few customers, feeders and days, so that every kind of event meets every other."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from itertools import count
from random import Random

from tests.support.driver import revised, voided

NETWORKS = {"NSW": ("Australia/Sydney", 7), "SA": ("Australia/Adelaide", 1), "WA": ("Australia/Perth", 7)}
FEEDERS = {"F1": "urban", "F2": "long_rural", "F3": "coast"}
CUSTOMERS = [f"NMI{number}" for number in range(6)]
YEARS, LAST_DAY = (2023, 2024), date(2025, 4, 9)
# The ends of years, clock changes and holidays.
_DAYS = "2023-07-01 2023-10-01 2023-12-31 2024-01-29 2024-04-07 2024-06-30 2024-07-01 2024-08-14 2024-10-06 2024-12-27"
DAYS = [date.fromisoformat(each) for each in _DAYS.split()]
PARAMETERS = {
    "gsl.all.duration.amount": ["60", "95.50"],
    "gsl.all.duration.hours": ["6", "12.5"],
    "gsl.coast.duration.hours": ["3"],
    "gsl.all.frequency.interruptions": ["4", "12"],
    "gsl.all.frequency.amount": ["70"],
    "gsl.all.total_duration.level_2.amount": ["175"],
    "gsl.all.notice.days": ["2", "6"],
    "gsl.all.streetlight.amount": ["30"],
    "gsl.all.connection.maximum": ["120"],
    "service_days.enquiries": ["2", "10"],
    "single_phase_percent": ["50"],
    "at_risk.total": ["0.5", "2"],
}
SUSPENDED = [None, "GSL-duration", "GSL-total-duration", "GSL-connection", "S_FACTOR", "S-reliability"]


def label(dnsp, year):
    return str(year) if NETWORKS[dnsp][1] == 1 else f"{year}-{(year + 1) % 100:02}"


class Generator:
    """No event has an `at`, so none moves the clock, and none is refused in any order of arrival."""

    def __init__(self, seed):
        self.random, self._ids, self._sent = Random(seed), count(), {}
        self.networks = self.random.sample(list(NETWORKS), 2)

    def standing_data(self):
        """All that a close needs."""
        for dnsp in self.networks:
            zone, first_month = NETWORKS[dnsp]
            yield self._event("stpis.network", dnsp=dnsp, timezone=zone, state=dnsp, year_starts=first_month)
            for year in (2022, *YEARS):
                yield from (self._customers(dnsp, year, segment) for segment in FEEDERS.values())
                yield self._determination(dnsp, year)
                yield self._event(
                    "stpis.revenue", dnsp=dnsp, year=label(dnsp, year), ar=self.random.randint(10**6, 10**8)
                )
                yield self._calls(dnsp) | {"date": f"{year}-09-09", "exclusion": None}

    def activity(self, size):
        """New events, and corrections and voids of any that were made before."""
        weights = {
            self._interruption: 62,
            self._request: 9,
            self._completion: 7,
            self._calls: 4,
            self._daily: 4,
            self._customers: 1,
            self._determination: 1,
            self._parameter: 3,
            self._holiday: 1,
            self._suspension: 1,
        }
        for _ in range(size):
            dnsp = self.random.choice(self.networks)
            if self._sent and self.random.random() < 0.15:
                old, make = self._sent[self.random.choice(sorted(self._sent))]
                made = revised({**make(dnsp), "id": old["id"], "revision": old.get("revision", 1)})
                event = voided(old) if self.random.random() < 0.3 else made
            else:
                [make] = self.random.choices(list(weights), list(weights.values()))
                event = make(dnsp)
            self._sent[event["id"]] = event, make
            yield event

    def _customers(self, dnsp, year=None, segment="urban"):
        year, opening = label(dnsp, year or self.random.choice(YEARS)), self.random.randint(300, 400)
        return self._event("stpis.customers", dnsp=dnsp, year=year, feeder_type=segment, opening=opening, closing=351)

    def _determination(self, dnsp, year=None):
        random = self.random
        targets = {"saidi.urban": 60, "saifi.coast": 1, "maifie.urban": "0.2", "maifi.long_rural": 1, "telephone": 70}
        rates = {name: "-0.04" if name == "telephone" else "0.03" if "saidi" in name else "0.8" for name in targets}
        boundary = random.choice([{}, {"beta": "2.8"}, {"t_med": random.randint(10, 60)}])
        fields = {"year": label(dnsp, year or random.choice(YEARS)), "gsl": random.random() < 0.9, **boundary}
        return self._event("stpis.determination", dnsp=dnsp, targets=targets, rates=rates, **fields)

    def _interruption(self, dnsp):
        random = self.random
        day, feeder = random.choice(DAYS), random.choice(list(FEEDERS))
        start = datetime.combine(day, random.choice([time(0), time(1, 30), time(23, 55)]))
        start += timedelta(seconds=random.randrange(0, 480, 30))
        offset = "" if random.random() < 0.8 else "Z"
        nmis, number = {"nmis": random.sample(CUSTOMERS, random.randint(1, 5))}, random.choice([5, 6, 7, 50, 90])
        fields = random.choice([nmis, nmis, {"customers": number}, {"customers": number} | nmis])
        minutes = random.choice(["0.1", "0.5", 1, 3, "3.5", 20, 20, 45, 180, 400, 720, 721, 1100])
        end = start + timedelta(seconds=int(60 * Fraction(minutes)))
        lasting = [{"minutes": minutes}] * 6 + [{"end": end.isoformat() + offset}] * 3 + [{}]
        lasting += [{"customer_minutes": random.choice([10, 1000, 5000])}] * 2 * ("customers" in fields)
        fields |= random.choice(lasting) | self._some(
            (0.8, {"feeder": feeder}),
            (0.3, {"incident": f"{day}/{random.randint(1, 2)}", "reinterruption": random.random() < 0.3}),
            (0.1, {"single_phase": True}),
            (0.05, {"planned": True}),
            (0.1, {"planned": True, "notice": self._near(day, -8, 0)}),
            (0.08, {"exclusion": f"3.3(a)({random.randint(2, 8)})"}),
        )
        return self._event(
            "stpis.interruption", dnsp=dnsp, start=start.isoformat() + offset, feeder_type=FEEDERS[feeder], **fields
        )

    def _request(self, dnsp):
        reference, day = self._job()
        kind = self.random.choice(["streetlight", "connection", "enquiry"])
        fields = self._some(
            (0.8, {"customer": self.random.choice(CUSTOMERS)}), (0.5, {"agreed": self._near(day, 0, 6)})
        )
        return self._event("stpis.request", dnsp=dnsp, kind=kind, reference=reference, date=str(day), **fields)

    def _completion(self, dnsp):
        reference, day = self._job()
        return self._event("stpis.completion", dnsp=dnsp, reference=reference, date=self._near(day, 0, 12))

    def _job(self):
        """Some are recent enough to be still in time."""
        day = self.random.choice([*DAYS, *(LAST_DAY - timedelta(days=ago) for ago in (1, 4, 8, 11))])
        return f"R{day:%y%m%d}", day

    def _calls(self, dnsp):
        fields = {"date": str(self.random.choice(DAYS)), "calls": 200, "answered_30s": self.random.randint(90, 160)}
        fields |= self.random.choice([{"abandoned": 33}, {"abandoned_30s": 7}])
        return self._event("stpis.calls", dnsp=dnsp, **fields, **self._some((0.2, {"exclusion": "3.3(a)(5)"})))

    def _daily(self, dnsp):
        day = self.random.choice([*DAYS[:3], *(date(year, 3, 1) for year in range(2017, 2024))])
        return self._event("stpis.daily", dnsp=dnsp, date=str(day), saidi=self.random.choice([0, 5, 8, "11.5"]))

    def _parameter(self, dnsp):
        name = self.random.choice(list(PARAMETERS))
        effective = self._near(self.random.choice([date(2022, 1, 1), *DAYS]), -1, 1)
        return self._ruling(
            "parameter", dnsp, name=name, value=self.random.choice(PARAMETERS[name]), effective=effective
        )

    def _holiday(self, dnsp):
        return self._ruling("holiday", dnsp, date=self._near(self.random.choice(DAYS), -4, 4))

    def _suspension(self, dnsp):
        day, measure = self.random.choice(DAYS), self.random.choice(SUSPENDED)
        fields = {"start": self._near(day, -9, 0), "end": self._near(day, 0, 60)}
        return self._ruling("suspension", dnsp, **fields, **({"measure": measure} if measure else {}))

    def _ruling(self, type, dnsp, **fields):
        return self._event(type, scheme="stpis", **fields, **self._some((0.5, {"party": dnsp})))

    def _near(self, day, first, last):
        return str(day + timedelta(days=self.random.randint(first, last)))

    def _some(self, *chances):
        return {
            name: value for chance, more in chances if self.random.random() < chance for name, value in more.items()
        }

    def _event(self, type, **fields):
        return {"id": f"stpis-{self.random.randrange(1000):03}-{next(self._ids)}", "type": type, **fields}
