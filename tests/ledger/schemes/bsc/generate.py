"""Small, crowded markets across 1 April 2024: few names and days, so that events often state the same fact."""

from datetime import date, timedelta
from itertools import count, product
from random import Random

from tests.ledger.schemes.bsc.model import CLASSES
from tests.support.driver import revised, voided

SUPPLIERS, GROUPS, MONTHS = ["AAAA", "BBBB", "CCCC"], ["_A", "_P"], ["2024-03", "2024-04"]


class Generator:
    def __init__(self, seed):
        self.random, self._ids, self._sent = Random(seed), count(), {}

    def standing_data(self):
        """All that a close needs."""
        random = self.random
        yield self._event("bsc.price", effective="2020-01-01", price="97.25")
        for gsp, year in product(GROUPS, ["2023-24", "2024-25"]):
            mwh = random.choice(["0.004", "1.005", "25.5", "9000"])
            yield self._event("bsc.group_take", gsp=gsp, year=year, mwh=mwh, national_mwh="10000.004")
        for month, party in product(MONTHS, ["AAAA", "GEN1", "GEN2"]):
            yield self._event("bsc.funding", party=party, month=month, share=random.choice(["0.2", "0.2", "0.037"]))
        for month, gsp in product(MONTHS, GROUPS):
            nhh = random.choice([[0], [0, 100, 100], ["0.5", 70, 9000]])
            for supplier in SUPPLIERS:
                cap_take = random.choice([1, 50, 9000] + [0] * (supplier != "CCCC"))
                fields = {"supplier": supplier, "gsp": gsp, "month": month, "cap_take": cap_take}
                yield self._event("bsc.take", **fields, nhh_take=random.choice(nhh))

    def activity(self, size):
        """New events, and corrections and voids of any that were made before."""
        kinds = [self._run, self._registration, self._log, self._price, self._suspension, self._take]
        for _ in range(size):
            if self._sent and self.random.random() < 0.2:
                old, make = self._sent[self.random.choice(sorted(self._sent))]
                made = revised({**make(), "id": old["id"], "revision": old.get("revision", 1)})
                event = voided(old) if self.random.random() < 0.3 else made
            else:
                [make] = self.random.choices(kinds, [70, 4, 12, 3, 1, 3])
                event = make()
            self._sent[event["id"]] = event, make
            yield event

    def _run(self):
        random, volumes = self.random, {"19": "5"}
        for good, bad in random.sample(list(CLASSES.values()), 4):
            estimated = random.choice([0, 0, 10, 50, 305, 1005, random.randrange(4000)])
            scale = random.choice(["", "e-1", "e-3"])
            volumes[str(random.choice(good))] = f"{random.choice([10_000, 5000, 4321]) - estimated}{scale}"
            volumes[str(random.choice(bad))] = f"{estimated}{scale}"
        return self._event(
            "bsc.run",
            **self._where(),
            settlement_date=self._day("2023-01-30", 5),
            run=random.choice(["II", "SF", "SF", "R1", "R2", "R3", "RF", "RF", "RF", "DF"]),
            run_date=self._day("2024-03-29", 6),
            volumes=volumes,
            **({"at": f"{self._day('2024-04-04', 2)}T09:00:00"} if random.random() < 0.5 else {}),
        )

    def _registration(self):
        first, last = sorted(self.random.choices(["2024-01", "2024-02", "2024-03"], k=2))
        ends = {"last_month": last} if self.random.random() < 0.7 else {}
        return self._event("bsc.registration", **self._where(), first_month=first, **ends)

    def _log(self):
        month = self.random.randint(1, 3)
        at = self._day(f"2024-0{month + 1}-25", 9) + self.random.choice(["T09:00:00", "T23:30:00Z"])
        return self._event("bsc.log", **self._where(), month=f"2024-0{month}", at=at)

    def _price(self):
        return self._event("bsc.price", effective=self._day("2024-05-01", 30), price=self.random.randint(40, 200))

    def _suspension(self):
        measure = self.random.choice(["SP08a", "SP08b", "SP02", "MHHS-RF", None])
        start, end = sorted(self._day("2024-03-28", 8) for _ in "12")
        return self._event(
            "suspension", scheme="bsc", start=start, end=end, **({"measure": measure} if measure else {})
        )

    def _take(self):
        month, amount = self.random.choice(MONTHS), self.random.randint(1, 5000)
        return self._event("bsc.take", **self._where(), month=month, cap_take=amount, nhh_take=amount // 3)

    def _where(self):
        return {"supplier": self.random.choice(SUPPLIERS), "gsp": self.random.choice(GROUPS)}

    def _day(self, first, days):
        return str(date.fromisoformat(first) + timedelta(days=self.random.randrange(days)))

    def _event(self, type, **fields):
        return {"id": f"{self.random.randrange(1000):03}-{next(self._ids)}", "type": type, **fields}
