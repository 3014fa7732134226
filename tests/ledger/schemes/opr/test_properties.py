"""Random years, judged by the rules alone, and compared with the Direction's formulae as it prints them."""

from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

from events.opr import CONTRACTS
from events.parsing import by_type, load
from ledger.core.rules import Rules
from ledger.core.subjects import File
from ledger.schemes.opr import SCHEME
from ledger.schemes.opr.deductions import judge
from ledger.schemes.opr.year import read_year
from services.formats import to_json
from tests.ledger.schemes.opr.model import margin
from tests.support.opr import TRANSITION, YEAR, levels, result, score, terms

RULES = Rules(SCHEME.parameters, SCHEME.zone)
TYPES = by_type(CONTRACTS)
SERIES = {
    "SUM1": [(None, None)],
    "SDM1": [("S2", region) for region in "NCS"],
    "SDM2": [("S1", None), *(("S2", region) for region in "NCS")],
}


def loss(agreed, measure, facts):
    def file(events):
        return File([load(to_json(each), TYPES) for each in events], {})

    judged = judge(measure, file(facts), read_year(agreed["year"], file([agreed]), RULES))
    assert list(judged.faults()) == []
    return judged.loss


def random_year(random, year, measure):
    """Levels and results are whole numbers from a narrow range, so that results often fall on a band's edge."""
    agreed = terms(year, random.randint(1, 10**7), **{measure: Decimal(random.randint(1, 100)) / 100})
    s1 = Decimal(random.randint(0, 10)) / 10 if measure == "SDM2" else 0
    pairs = []
    for generation, region in SERIES[measure]:
        v, x, mpl, tpl = sorted(random.sample(range(88, 100), 4))
        own = {"tpl": tpl, "mpl": mpl, "x": x, "v": v, "y": Decimal(random.randint(0, 10)) / 10}
        row = levels(measure, generation, year, region=region, weight=s1 if generation == "S1" else 1 - s1, **own)
        pairs.append((row, result(f"{year[:4]}-12", random.randint(86, 100), measure, generation, region)))
    return agreed, pairs


def at_risk(agreed, measure):
    return Fraction(agreed["revenue_at_risk"] * agreed["weights"][measure])


@pytest.mark.parametrize("year", [YEAR, TRANSITION])
@pytest.mark.parametrize("measure", SERIES)
def test_a_loss_follows_the_printed_formulae(year, measure):
    random = Random(f"formulae {year} {measure}")
    for _ in range(100):
        agreed, pairs = random_year(random, year, measure)
        expected = 0
        for generation in {row["generation"] for row, _ in pairs}:
            own = [(row, reported) for row, reported in pairs if row["generation"] == generation]
            tpli = Fraction(own[0][0]["weight"]) * at_risk(agreed, measure)
            expected += max(sum(margin(row, reported["value"], tpli / len(own)) for row, reported in own), -tpli)
        assert loss(agreed, measure, [each for pair in pairs for each in pair]) == -expected


@pytest.mark.parametrize("year", [YEAR, TRANSITION])
@pytest.mark.parametrize("measure", SERIES)
def test_better_results_never_cost_more_nor_any_more_than_is_at_risk(year, measure):
    random = Random(f"better {year} {measure}")
    for _ in range(20):
        agreed, pairs = random_year(random, year, measure)
        facts, most = [each for pair in pairs for each in pair], at_risk(agreed, measure)
        for _, reported in pairs:
            reported["value"] -= 5
        for _ in range(12):
            now = loss(agreed, measure, facts)
            assert 0 <= now <= most
            most, (_, reported) = now, random.choice(pairs)
            reported["value"] = min(reported["value"] + Decimal(random.randint(1, 8)) / 2, 100)


def test_better_scores_never_cost_more_nor_any_more_than_is_at_risk():
    random = Random("scores")
    for _ in range(20):
        agreed, first = terms(revenue_at_risk=random.randint(1, 10**7), VMM1=1), Decimal(random.randint(0, 100)) / 100
        scores = [score("a", first, 0, target=5), score("b", 1 - first, 0, target=5)]
        most = at_risk(agreed, "VMM1")
        for _ in range(12):
            now = loss(agreed, "VMM1", scores)
            assert 0 <= now <= most
            most, raised = now, random.choice(scores)
            raised["score"] = min(raised["score"] + 1, 5)
