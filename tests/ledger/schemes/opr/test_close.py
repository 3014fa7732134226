from datetime import date

import pytest

from ledger.core.errors import Refused
from services.demo.markets.opr import sample
from tests.support.driver import event, parameter, revised
from tests.support.opr import TRANSITION, YEAR, levels, result, results, score, terms

SDM1 = [each for region in "NCS" for each in results(97, "SDM1", "S2", region)]


@pytest.mark.parametrize(
    ("bad", "reason"),
    [
        (levels("SUM1", mpl=99), "the levels of SUM1 are out of order: mpl 99 must be below tpl 99"),
        (levels("SDM1", "S2", x=97), "x 97 must not be above mpl 96"),
        (levels("SDM1", "S2", v=91), "v 91 must not be above x 90"),
        (levels("SDM1", "S1"), "SDM1 is not measured for S1"),
        (levels("SDM2"), "SDM2 needs S1 or S2"),
        (levels("SDM2", "S1", region="N"), "only S2 is measured by region"),
        (score("timing", 1, 4), "the score of VMM1 for timing, 4, is above its target, 3"),
        (score("timing", 1, 0, target=0), "target: expected greater than 0"),
        (result("2022-04", 97, "SDM2", "S2"), "an S2 result of SDM2 needs N, C or S"),
        (result("2022-04", 101), "value: expected less than or equal to 100"),
        (terms(SUM9=1), "SUM9"),
        (terms("2020-21", SUM1=1), "the Direction applies from 2021-22"),
        (terms(first_month="2023-04", SUM1=1), "2023-04 is not in 2022-23"),
        (parameter("opr", "first_month", "2021-04", "2022-04-01"), "must take effect by 2022-03-31"),
        (parameter("opr", "regional_penalty", 1, party="Smart DCC"), "the OPR's only party is DCC"),
        (event("suspension", scheme="opr", start="2022-04-01", party="Smart DCC"), "the OPR's only party is DCC"),
        (event("suspension", scheme="opr", start="2022-04-01", end="2023-03-30"), "ends before 2023-03-31"),
    ],
)
def test_an_event_that_is_wrong_in_itself_is_refused_by_name(book, bad, reason):
    assert reason in book.refusal(bad)


@pytest.mark.parametrize(
    ("events", "reasons"),
    [
        ([], ["2022-23 has no terms"]),
        ([terms(VMM1="0.9989"), score("a", 1, 3)], ["the measures of 2022-23 sum to 0.9989"]),
        ([terms(SUM1="0.5", VMM2="0.5")], ["SUM1 has no levels", "VMM2 has no scores"]),
        ([terms(SUM1=1), levels("SUM1"), *results(97)[1:-1]], ["SUM1 has no result (opr.result) for 2022-04, 2023-03"]),
        ([terms(SDM1=1), levels("SDM1", "S2"), *SDM1[:-1]], ["SDM1.S2.S has no result (opr.result) for 2023-03"]),
        ([terms(SDM1=1), levels("SDM1", "S2", weight="0.6"), *SDM1], ["the generations of SDM1 sum to 0.6"]),
        (
            [terms(SDM1=1), levels("SDM1", "S2"), levels("SDM1", "S2", region="N", weight="0.5"), *SDM1],
            ["the levels of SDM1.S2 differ in weight (all regions 1, N 0.5)"],
        ),
        (
            [terms(SDM1=1), levels("SDM1", "S2", region="N"), levels("SDM1", "S2", region="C", x=None), *SDM1],
            ["need x", "SDM1.S2.S has no levels"],
        ),
        ([terms(VMM1=1), score("a", "0.5", 1), score("b", "0.4", 1)], ["the criteria of VMM1 sum to 0.9"]),
        ([terms(VMM1=1), score("a", "0.5", 1), score("b", "0.5", 1, 4)], ["VMM1 differ in target (a 3, b 4)"]),
    ],
)
def test_a_close_names_everything_that_stops_it(book, events, reasons):
    book.take(*events)
    with pytest.raises(Refused) as refusal:
        book.close("opr", YEAR)
    assert len(refusal.value.reasons) == len(reasons)
    assert all(expected in found for expected, found in zip(reasons, refusal.value.reasons, strict=True))
    assert book.status().documents == 0


def test_sum2_cannot_be_weighted_in_the_transition_year(book):
    book.take(terms(TRANSITION, SUM2=1), levels("SUM2", "S1", TRANSITION), *results(50, "SUM2", "S1", year=TRANSITION))
    assert book.charges() == []
    with pytest.raises(Refused, match="SUM2 has no Transition Year formula"):
        book.close("opr", TRANSITION)


def test_the_transition_year_needs_only_its_last_six_months(book):
    book.take(terms(TRANSITION, SUM1=1), levels("SUM1", year=TRANSITION), *results(97, year=TRANSITION)[6:])
    assert book.close("opr", TRANSITION)["DCC SUM1"] == "180.00"


def test_weights_within_the_tolerance_are_used_as_given(book):
    book.take(terms(VMM1="0.999", SDM3=0), score("a", 1, 0))
    assert book.close("opr", YEAR)["DCC VMM1"] == "899.10"


def test_a_generation_without_weight_needs_no_results(book):
    book.take(terms(SDM2=1), levels("SDM2", "S1"), levels("SDM2", "S2", weight=0), *results(97, "SDM2", "S1"))
    assert book.close("opr", YEAR)["DCC SDM2"] == "180.00"


def test_a_year_without_deductions_still_has_its_statement(book):
    book.take(terms(VMM1=1), score("a", 1, 3))
    [statement] = book.documents("opr", YEAR)
    assert (statement.title, statement.kind, statement.total_minor) == ("BMOPA statement", "statement", 0)
    assert [line.code for line in statement.lines] == ["SUM1", "SUM2", "SDM1", "SDM2", "SDM3", "VMM1", "VMM2"]
    assert book.documents("opr", YEAR) == []


def test_closing_again_issues_only_the_difference(book):
    book.take(terms(VMM1=1), scored := score("a", 1, 1))
    assert [(each.kind, each.total_minor) for each in book.documents("opr", YEAR)] == [("invoice", 60000)]
    assert book.documents("opr", YEAR) == []
    book.take(revised(scored, score=3))
    assert book.close("opr", YEAR) == {"DCC VMM1": "-600.00"}


@pytest.mark.parametrize("today", [date(2025, 4, 1), date(2026, 3, 31)])
def test_the_sample_market_closes_on_any_day(book, today):
    market = sample(today)
    book.take(*market.events)
    assert book.remarks() == []
    assert [each.kind for each in book.documents("opr", *market.closes)] == ["invoice"]
