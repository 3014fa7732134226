from decimal import Decimal

import pytest

from ledger.core.errors import Refused
from tests.support.opr import TRANSITION, YEAR, levels, result, results, score, terms


def rows(book, year=YEAR):
    return {each.measure: {"value": each.value, **each.details} for each in book.performance("opr", year)}


def test_liabilities_follow_the_months_so_far(book):
    book.take(terms(SDM1="0.5", VMM1="0.5"), levels("SDM1", "S2"))
    book.take(*(result(month, 97, "SDM1", "S2", region) for month in ("2022-04", "2022-05") for region in "NCS"))
    book.take(result("2022-06", 97, "SDM1", "S2", "N"))
    position = book.liabilities(scheme="opr")["DCC"].position
    assert (position.after_caps_minor, position.cap_minor) == (9000, 90000)
    assert position.note == "2022-23: 2 of 12 months in and 1 partly in, no deduction yet for VMM1"


def test_averaging_what_is_needed_just_reaches_the_target(book):
    book.take(terms(SUM1=1), levels("SUM1"), *results("98.9")[:5])
    row = rows(book)["SUM1"]
    assert (row["band"], row["months_in"], row["needed"]) == ("minimum to target", 5, Decimal("99.071429"))
    book.take(*results(row["needed"])[5:])
    row = rows(book)["SUM1"]
    assert (row["value"], row["needed"], row["outlook"], book.charges()) == (99, None, "target met", [])


def test_a_target_can_be_out_of_reach(book):
    book.take(levels("SUM1"), *results(90)[:6])
    assert [rows(book)["SUM1"][name] for name in ("needed", "outlook", "loss")] == [108, "out of reach", None]


@pytest.mark.parametrize(
    ("year", "curve", "band", "loss_percent"),
    [
        (YEAR, "90:150 96:100 96:30 99:0", "X to minimum", 125),
        (TRANSITION, "80:150 90:100 96:30 99:0", "X to minimum", 65),
    ],
)
def test_a_row_places_its_level_on_its_curve(book, year, curve, band, loss_percent):
    book.take(terms(year, SDM1=1), levels("SDM1", "S2", year), result(f"{year[:4]}-10", 93, "SDM1", "S2", "N"))
    north, south = (rows(book, year)[f"SDM1.S2.{region}"] for region in "NS")
    assert (north["curve"], north["band"], north["loss_percent"]) == (curve, band, loss_percent)
    assert (north["incentive"], north["loss"]) == (300, 3 * loss_percent)
    assert (south["value"], south["needed"], south["curve"]) == (None, 99, curve)


def test_a_score_is_reported_against_its_target(book):
    book.take(terms(VMM1=1), score("a", "0.5", 1), score("b", "0.5", 2))
    row = rows(book)["VMM1"]
    assert (row["value"], row["tpl"], row["loss"], row["curve"]) == (Decimal("1.5"), 3, 450, "0:100 3:0")


def test_there_is_nothing_to_report_before_the_direction(book):
    book.take(result("2020-04", 97))
    [remark] = book.remarks()
    assert (remark.kind, remark.reason.split(":")[0]) == ("flagged", "a result for 2020-21 counts for nothing")
    with pytest.raises(Refused, match="applies from 2021-22"):
        book.performance("opr", "2020-21")
