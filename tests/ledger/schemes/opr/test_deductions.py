import pytest

from ledger.core.money import to_major
from tests.support.driver import event, parameter, revised, voided
from tests.support.opr import TRANSITION, YEAR, levels, result, results, score, terms


def deduction(book):
    return str(to_major(sum(each.amount_minor for each in book.charges())))


# One region has £300 of the £900, and a whole generation has all of it.
@pytest.mark.parametrize(
    ("year", "series", "expected"),
    [
        (YEAR, ("SUM1",), {"99.1": 0, "99": 0, "97": 180, "96": 270, "95.99": 900}),
        (TRANSITION, ("SUM1",), {"99.1": 0, "97": 180, "96": 270, "95.99": 900}),
        (YEAR, ("SDM2", "S1"), {"99.1": 0, "97": 180, "96": 270, "95.99": 900, "0": 900}),
        (TRANSITION, ("SDM2", "S1"), {"99.1": 0, "97": 180, "96": 270, "92": 690, "90": 900, "0": 900}),
        (YEAR, ("SUM2", "S2", "N"), {"99.1": 0, "97": 60, "96": 90, "95.4": 315, "92": 400, "90": 450, "0": 450}),
        (TRANSITION, ("SDM3", "S2", "N"), {"99.1": 0, "97": 60, "92": 230, "90": 300, "88": 330, "80": 450, "0": 450}),
    ],
)
def test_each_band_of_each_curve(book, year, series, expected):
    reported = result(f"{year[:4]}-11", 100, *series)
    book.take(terms(year, **{series[0]: 1}), levels(*series[:2], year=year), reported)
    for value, pounds in expected.items():
        book.take(reported := revised(reported, value=value))
        assert (value, deduction(book)) == (value, f"{pounds}.00")


def test_three_regions_lose_no_more_than_their_generations_incentive(book):
    book.take(terms(SDM2=1), levels("SDM2", "S2", weight="0.6"), levels("SDM2", "S1", weight="0.4"))
    book.take(*(result("2022-04", 0, "SDM2", "S2", region) for region in "NCS"), result("2022-04", 100, "SDM2", "S1"))
    assert deduction(book) == "540.00"
    assert "lose £810.00; the limit is £540.00, which applies (8.VIII)" in book.explain(book.charges()[0].id)


def test_a_regions_own_levels_stand_over_later_ones_for_all_three(book):
    book.take(terms(SDM1=1), levels("SDM1", "S2", region="N", tpl=97), levels("SDM1", "S2"))
    book.take(*(result("2022-04", 97, "SDM1", "S2", region) for region in "NC"))
    assert deduction(book) == "60.00"


def test_the_level_is_a_mean_of_monthly_means(book):
    april = [result("2022-04", value, component=name) for name, value in (("a", 95), ("b", 96), ("c", 97))]
    book.take(terms(SUM1=1), levels("SUM1"), *april, result("2022-05", 98, component="a"))
    assert deduction(book) == "180.00"


def test_the_later_statement_of_a_result_stands_until_it_is_withdrawn(book):
    later = result("2022-04", 97, at="2022-05-09T10:00")
    book.take(terms(SUM1=1), levels("SUM1"), later, result("2022-04", 96, at="2022-05-02T10:00"))
    assert deduction(book) == "180.00"
    book.take(voided(later))
    assert deduction(book) == "270.00"


def test_a_deduction_is_rounded_once(book):
    book.take(terms(revenue_at_risk="0.05", SDM1=1), levels("SDM1", "S2"))
    book.take(*(result("2022-04", "96.5", "SDM1", "S2", region) for region in "NCS"))
    assert deduction(book) == "0.01"  # Each region loses less than half a penny.


def test_the_grace_period_can_be_changed_by_parameter_and_by_terms(book):
    agreed = terms(TRANSITION, SUM1=1)
    book.take(agreed, levels("SUM1", year=TRANSITION), result("2021-09", 96), result("2021-10", 98))
    assert deduction(book) == "90.00"
    book.take(parameter("opr", "first_month", "2021-04"))
    assert deduction(book) == "180.00"
    book.take(revised(agreed, first_month="2021-11"))
    assert deduction(book) == "0.00"


def test_scores_are_weighted_and_count_once_their_weights_are_whole(book):
    book.take(terms(VMM1=1), score("timing", "0.25", 1))
    assert deduction(book) == "0.00"
    assert "the criteria of VMM1 sum to 0.25" in book.remarks()[0].reason
    book.take(score("quality", "0.75", 2))
    assert (deduction(book), book.remarks()) == ("375.00", [])


def test_weights_a_little_over_one_earn_no_reward(book):
    book.take(terms(VMM1=1), score("timing", "0.501", 3), score("quality", "0.5", 3))
    assert (book.charges(), book.remarks()) == ([], [])


def test_results_wait_for_terms_and_levels(book):
    book.take(result("2022-04", 97))
    assert [each.reason for each in book.remarks()] == ["2022-23 has no terms (opr.terms)"]
    book.take(terms(SUM1=1))
    assert [each.reason for each in book.remarks()] == ["SUM1 has no levels (opr.levels) for 2022-23"]
    book.take(levels("SUM1"))
    assert (deduction(book), book.remarks()) == ("180.00", [])


def test_a_suspended_measure_is_measured_and_not_billed(book):
    book.take(terms(SUM1=1), levels("SUM1"), *results(97))
    book.take(event("suspension", scheme="opr", measure="SUM1", start="2022-04-01", end="2023-03-31"))
    assert book.performance("opr", YEAR)[0].value == 97
    assert set(book.close("opr", YEAR).values()) == {"0.00"}


def test_explain_walks_from_results_to_pounds(book):
    april = [result("2022-04", 95, component="a", id="a"), result("2022-04", 97, component="b", id="b")]
    book.take(terms(SUM1=1) | {"id": "t"}, levels("SUM1", id="l"), *april, result("2022-05", 98, id="c"))
    assert book.explain(book.charges()[0].id).split("\n")[:9] == [
        "SUM1  £180.00  DCC to Ofgem  OPR Direction 9",
        "  Service Availability, 2022-23, by Section A",
        "  Incentive: weight 1 × £900.00 at risk = £900.00 (event t)",
        "  SUM1: reported level 97%, the mean of 2 of 12 months",
        "      2022-04  96%, the mean of a 95, b 97 (events a, b)",
        "      2022-05  98% (event c)",
        "    Band 9.II(b), minimum to target: the loss runs from 0% at 99 to 30% at 96 (event l)",
        "    Loses 20% of £900.00 = £180.00",
        "  Deduction: £180.00, if the year ended on the months so far",
    ]
