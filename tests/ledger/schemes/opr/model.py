"""The Direction's formulae as it prints them, with our readings. It shares no code with the scheme."""

from collections import Counter
from fractions import Fraction as F  # noqa: N817
from math import floor

S1, S2 = [("S1", None)], [("S2", region) for region in "NCS"]
CURVES = {"SUM1": [(None, None)], "SUM2": S1 + S2, "SDM1": S2, "SDM2": S1 + S2, "SDM3": S1 + S2}
SCORED = ["VMM1", "VMM2"]
TRANSITION = "2021-22"


class Unsound(Exception):
    """A measure's levels or criteria give no deduction."""


def require(condition):
    if not condition:
        raise Unsound


def months_of(year):
    return [f"{int(year[:4]) + (n > 12)}-{(n - 1) % 12 + 1:02}" for n in range(4, 16)]


def last_day(year):
    return f"{months_of(year)[-1]}-31"


def whole(weights):
    return abs(sum(map(F, weights)) - 1) <= F("0.001")


def mean(values):
    return sum(values) / len(values)


def margin(row, rpl, tpli, regional_penalty=F(1, 2)):
    """M, for one region or generation."""
    tpl, mpl, x, v, y = (F(row.get(name, 0)) for name in ("tpl", "mpl", "x", "v", "y"))
    mpli, penalty, transition = y * tpli, -regional_penalty * tpli, row["year"] == TRANSITION
    if rpl > tpl:
        return 0
    if rpl >= mpl:
        return -(1 - (rpl - mpl) / (tpl - mpl)) * (tpli - mpli)
    if transition and row["measure"] != "SUM1" and rpl >= x:
        return -(tpli - mpli) - (1 - (rpl - x) / (mpl - x)) * mpli
    if row.get("generation") != "S2":
        return -tpli
    low, high = (v, x) if transition else (x, mpl)
    return -tpli + (1 - (rpl - low) / (high - low)) * penalty if rpl >= low else -tpli + penalty


class Model:
    """Takes every event that was sent, of any scheme. An `at` must have no offset."""

    def __init__(self, events):
        highest = {event["id"]: event for event in sorted(events, key=lambda event: event.get("revision", 1))}
        standing = [event for event in highest.values() if not event.get("void")]
        self.events = sorted(standing, key=lambda event: (event.get("at", ""), event["id"]))

    def charges(self):
        """In pounds, by year and measure: the deductions on the results so far."""
        owed = Counter()
        for terms in self.facts("opr.terms", "year"):
            for measure, (amount, _) in self.judged(terms).items():
                owed[terms["year"], measure] = amount
        return +owed

    def bill(self, year):
        """In pounds, by measure; or None if the close must be refused."""
        for terms in self.facts("opr.terms", "year", year=year):
            judged = self.judged(terms)
            if whole(terms["weights"].values()) and all(complete for _, complete in judged.values()):
                return {measure: amount for measure, (amount, _) in judged.items() if amount}
        return None

    def facts(self, type, *identity, **where):
        own = [each for each in self.events if each["type"] == type and each.get("scheme", "opr") == "opr"]
        stated = {tuple(map(each.get, identity)): each for each in own}
        return [each for each in stated.values() if all(each.get(name) == value for name, value in where.items())]

    def parameter(self, name, year, packaged):
        rows = self.facts("parameter", "name", "effective", name=name)
        values = {each["effective"]: each["value"] for each in rows if each["effective"] <= last_day(year)}
        return values[max(values)] if values else packaged

    def suspended(self, measure, year):
        spells = self.facts("suspension", "id", measure=measure)
        return any(each["start"] <= last_day(year) <= each["end"] for each in spells)

    def judged(self, terms):
        """Each weighted measure's deduction, and whether all its inputs are in."""
        found = {}
        for measure, weight in terms["weights"].items():
            if F(weight):
                tpli = F(weight) * F(terms["revenue_at_risk"])
                try:
                    m, complete = (self.scored if measure in SCORED else self.system)(terms, measure, tpli)
                except Unsound:
                    m, complete = 0, False
                pence = 0 if self.suspended(measure, terms["year"]) else max(floor(-100 * m + F(1, 2)), 0)
                found[measure] = F(pence, 100), complete
        return found

    def scored(self, terms, measure, tpli):
        scores = self.facts("opr.score", "year", "measure", "criterion", year=terms["year"], measure=measure)
        require(whole(each["weight"] for each in scores) and len({F(each["target"]) for each in scores}) == 1)
        z = sum(F(each["score"]) * F(each["weight"]) for each in scores)
        return -(1 - z / F(scores[0]["target"])) * tpli, True

    def system(self, terms, measure, tpli):
        year, transition = terms["year"], terms["year"] == TRANSITION
        rows = self.facts("opr.levels", "year", "measure", "generation", "region", year=year, measure=measure)
        weights = {(row.get("generation"), F(row["weight"])) for row in rows}
        require(len(dict(weights)) == len(weights) and whole(dict(weights).values()))
        require(not (transition and measure == "SUM2"))
        first = terms.get("first_month") or self.parameter("first_month", year, "2021-10")
        months = [month for month in months_of(year) if month >= first]
        penalty, total, complete = F(self.parameter("regional_penalty", year, "0.5")), 0, True
        for generation, weight in (each for each in weights if each[1]):
            own = {row.get("region"): row for row in rows if row.get("generation") == generation}
            regions, m = "NCS" if generation == "S2" else [None], 0
            needs = {"S2": "xv" if transition else "x", "S1": "x" if transition else "", None: ""}[generation]
            for region in regions:
                row = own.get(region) or own.get(None)
                require(row and all(name in row for name in needs))
                monthly = self.monthly(months, measure=measure, generation=generation, region=region)
                complete &= len(monthly) == len(months)
                m += margin(row, mean(monthly), weight * tpli / len(regions), penalty) if monthly else 0
            total += max(m, -weight * tpli)
        return total, complete

    def monthly(self, months, **series):
        results = self.facts("opr.result", "month", "component", *series, **series)
        values = [[F(each["value"]) for each in results if each["month"] == month] for month in months]
        return [mean(each) for each in values if each]
