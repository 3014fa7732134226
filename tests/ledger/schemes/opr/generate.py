"""The Transition Year and the one after it, with levels so close together that results fall in every band."""

from decimal import Decimal
from itertools import count, pairwise, product
from random import Random

from tests.ledger.schemes.opr.model import CURVES, SCORED, last_day, months_of
from tests.support.driver import revised, voided

YEARS, CRITERIA = ["2021-22", "2022-23"], ["quality", "timing"]


class Generator:
    """`slips` is the chance that a new event has a weight or target at odds with the rest, or lacks X and V."""

    def __init__(self, seed, slips=0):
        self.random, self._slips, self._ids, self._sent = Random(seed), slips, count(), {}
        self._weights, self._usual = {}, {}
        for year, measure in product(YEARS, [*CURVES, *SCORED]):
            parts = CRITERIA if measure in SCORED else list(dict.fromkeys(each for each, _ in CURVES[measure]))
            self._weights[year, measure] = self._split(parts)
            for curve in CURVES.get(measure, ()):
                self._usual[year, measure, *curve] = self.random.randint(84, 99)

    def standing_data(self):
        """All that a close needs."""
        for year in YEARS:
            yield self._terms(year)
        for (year, measure), weights in self._weights.items():
            for part in weights:
                yield self._score(year, measure, part) if measure in SCORED else self._levels(year, measure, part)
        for year, *series in self._usual:
            for month in months_of(year):
                yield self._result(year, month, *series)

    def activity(self, size):
        """Facts stated again, rulings, and corrections and voids of any of these."""
        kinds = [self._any_result, self._any_levels, self._any_score, self._any_terms, self._ruling]
        for _ in range(size):
            if self._sent and self.random.random() < 0.25:
                old, make = self._sent[self.random.choice(sorted(self._sent))]
                made = revised({**make(), "id": old["id"], "revision": old.get("revision", 1)})
                event = voided(old) if self.random.random() < 0.3 else made
            else:
                [make] = self.random.choices(kinds, [50, 25, 10, 5, 6])
                event = make()
            self._sent[event["id"]] = event, make
            yield event

    def _any_result(self):
        year, *series = self.random.choice(list(self._usual))
        component = self.random.choice([{}, {"component": "a"}, {"component": "b"}])
        return self._restated(self._result(year, self.random.choice(months_of(year)), *series) | component)

    def _any_levels(self):
        year, measure, generation, region = self.random.choice(list(self._usual))
        row = self._levels(year, measure, generation)
        if region and self.random.random() < 0.7:
            row["region"] = region
        return self._restated(row, {"weight": "0.35"}, {"x": None, "v": None})

    def _any_score(self):
        score = self._score(*map(self.random.choice, (YEARS, SCORED, CRITERIA)))
        return self._restated(score, {"weight": "0.35"}, {"target": 4})

    def _any_terms(self):
        terms = self._terms(year := self.random.choice(YEARS))
        if self.random.random() < 0.4:
            terms["first_month"] = self.random.choice(months_of(year))
        return self._restated(terms, {"weights": {"SUM1": "0.5"}}, {"weights": {"SUM2": 1}})

    def _ruling(self):
        choice = self.random.choice
        day, end = choice([("2021-04-01", "2022-03-31"), ("2022-03-31", "2023-04-01"), ("2022-04-01", "2023-03-31")])
        if self.random.random() < 0.2:
            return self._event("suspension", scheme="opr", measure=choice([*CURVES, *SCORED]), start=day, end=end)
        if day <= last_day(YEARS[0]) and self.random.random() < 0.5:
            setting = {"name": "first_month", "value": choice(months_of(YEARS[0]))}
        else:
            setting = {"name": "regional_penalty", "value": choice(["0", "0.25", "2"])}
        return self._restated(self._event("parameter", scheme="opr", effective=day, **setting))

    def _terms(self, year):
        measures = [each for each in (*CURVES, *SCORED) if (year, each) != (YEARS[0], "SUM2")]
        at_risk = str(Decimal(self.random.randrange(10**9)) / 100)
        return self._event("opr.terms", year=year, revenue_at_risk=at_risk, weights=self._split(measures))

    def _levels(self, year, measure, generation):
        v, x, mpl, tpl = sorted(self.random.sample(range(85, 100), 4))
        levels = {"tpl": tpl, "mpl": mpl, "x": x, "v": v, "y": self.random.choice(["0", "0.333", "0.7", "1"])}
        weight = self._weights[year, measure][generation]
        return self._event("opr.levels", year=year, measure=measure, generation=generation, weight=weight, **levels)

    def _result(self, year, month, measure, generation, region):
        """A series that usually has an even level always has it, so that its mean can sit on a band's edge."""
        usual = self._usual[year, measure, generation, region]
        value = str(usual + Decimal(usual % 2 * self.random.randint(-300, 100)) / 100)
        where = {"measure": measure, "generation": generation, "region": region}
        return self._event("opr.result", month=month, value=value, **where)

    def _score(self, year, measure, criterion):
        marks = {"weight": self._weights[year, measure][criterion], "score": self.random.choice([0, 1, "2.5", 3])}
        return self._event("opr.score", year=year, measure=measure, criterion=criterion, target=3, **marks)

    def _split(self, names):
        """Weights that sum to 1, some of them 0."""
        cuts = [0, *sorted(self.random.randint(0, 20) for _ in names[1:]), 20]
        return {name: str(Decimal(high - low) / 20) for name, (low, high) in zip(names, pairwise(cuts), strict=True)}

    def _restated(self, event, *slips):
        if slips and self.random.random() < self._slips:
            event |= self.random.choice(slips)
        if self.random.random() < 0.6:
            event["at"] = f"2023-05-0{self.random.randint(1, 3)}T09:00:00"
        return {name: value for name, value in event.items() if value is not None}

    def _event(self, type, **fields):
        stated = {name: value for name, value in fields.items() if value is not None}
        return {"id": f"opr-{self.random.randrange(1000):03}-{next(self._ids)}", "type": type, **stated}
