from datetime import date, timedelta
from math import exp, log
from statistics import NormalDist, fmean, stdev

import pytest
from pytest import approx

from ledger.schemes.stpis import statistics
from tests.ledger.schemes.stpis.network import (
    calls,
    customers,
    determination,
    levels,
    network,
    note,
    outage,
    setting,
    stpis,
    table,
)
from tests.support.driver import voided

# Daily SAIDI from the example in IEEE 1366, as quoted by the climate_indices project.
GUIDE = """26.974 0.956 0.131 1.292 4.250 0.119 0.130 12.883 0.226 13.864 0.015 1.788 0.410 0.007 1.124 1.951
0.329 0 0.281 1.810 0.250 0.021 1.233 0.996 0.162 0.288 0.535 0.291 0.600 1.750 3.622"""
IEEE = GUIDE.split()
# Their fourth roots are normal, so their logarithms are not.
SKEWED = [f"{NormalDist(1, 0.3).inv_cdf((rank + 0.5) / 300) ** 4:.12f}" for rank in range(300)]


def history(values, first=date(2023, 7, 1)):
    return [stpis("daily", date=first + timedelta(days=n), saidi=value) for n, value in enumerate(values)]


@pytest.fixture
def net(book):
    book.take(network(), customers())
    return book


def test_the_boundary_of_the_ieee_example(net):
    net.take(*history(IEEE))
    found = levels(net)
    assert (round(found["t_med.alpha"], 3), round(found["t_med.beta"], 2), found["t_med.days"]) == (-0.555, 1.90, 30)
    assert round(found["t_med"], 3) == 67.104
    assert found["normality.p_value"] > 0.05


def test_a_determination_may_give_a_greater_beta_or_the_boundary_itself(net):
    net.take(*history([1, 4]), determination(beta=3))
    assert levels(net)["t_med"] == approx(2 * exp(3 * stdev([0, log(4)])))
    net.take(determination(beta=3, t_med=7))
    assert levels(net)["t_med"] == 7


def test_only_days_with_interruptions_in_the_five_years_before_count(net):
    net.take(*history([500, 2, 0], date(2019, 6, 30)), *history([9], date(2024, 7, 1)), outage("2024-08-01", 999, 1000))
    assert (levels(net)["t_med"], levels(net)["major_event_days"]) == (None, 0)
    net.take(*history([2], date(2024, 6, 30)))
    assert (levels(net)["t_med"], levels(net)["major_event_days"]) == (2, 1)


def test_history_is_computed_after_exclusions_and_a_stated_day_stands_over_it(net):
    net.take(
        customers(year="2023-24"),
        determination(year="2023-24", t_med=3),
        outage("2023-07-01", 10, 100),
        outage("2023-07-01T12:00", 900, 900, exclusion="3.3(a)(2)"),
        outage("2023-07-02", 40, 100),
    )
    assert levels(net)["t_med.alpha"] == approx(fmean([0, log(4)]))
    net.take(*history([16]))
    assert levels(net)["t_med.alpha"] == approx(log(8))
    assert levels(net, "2023-24")["saidi.urban"] == 1


def test_a_day_must_be_above_the_boundary(net):
    net.take(determination(t_med=6), outage("2024-08-01", 60, 100), outage("2024-08-02", "60.01", 100))
    assert table(net, "daily_saidi") == ["2024-08-01 6 6 no", "2024-08-02 6.001 6 yes"]


def test_a_late_record_makes_and_unmakes_a_major_event_day_and_all_follows(net):
    def state():
        found = levels(net)
        return found["saidi.urban"], found["maifi.urban"], found["telephone"], [each.split()[0] for each in net.owed()]

    net.take(
        determination({"saidi.urban": 1}, rates={"saidi.urban": "0.1"}, t_med=5),
        outage("2024-08-01T22:00", 1300, "A"),
        outage("2024-08-01T10:00", 1, 100, feeder="F"),
        outage("2024-08-01T11:00", 100, "B", planned=True, notice="2024-07-31"),
        swamped := calls("2024-08-01", 100, 20),
        calls("2024-08-02", 100, 80),
    )
    assert state() == (before := (1.4, 0.1, 50, ["GSL-duration", "GSL-notice", "GSL-total-duration"]))
    net.take(storm := outage("2024-08-01", 40, 100))
    assert state() == (0, 0, 80, ["GSL-notice"])
    assert table(net, "major_event_days") == ["2024-08-01 5.4 5 urban 102 5400 100 5.4 0.102 0.54"]
    assert table(net, "excluded_calls") == [f"2024-08-01 3.3(b) {swamped['id']} 100 100 20 30"]
    net.take(voided(storm))
    assert state() == before


def test_a_late_record_of_last_year_moves_the_boundary_and_this_years_payments(net):
    net.take(customers(year="2023-24"), *history(["0.1", "0.2"]), outage("2024-08-01", 800, "A"))
    assert net.owed() == []
    net.take(outage("2024-01-10", 10, 100))
    assert net.owed() == ["GSL-duration NET>A 2024-08-01 80.00"]


def test_box_cox_is_a_switch_for_logarithms_that_are_not_normal(net):
    net.take(*history(SKEWED))
    assert levels(net)["normality.p_value"] < 0.05 and levels(net)["t_med"] > 20
    assert "fail the normality test" in note(net, "t_med")
    net.take(setting("major_event_day.box_cox", True, party="NET"))
    assert levels(net)["t_med.lambda"] == approx(0.25, abs=0.01)
    assert levels(net)["t_med"] == approx((1 + 2.5 * 0.3) ** 4, rel=0.01)


def test_box_cox_leaves_normal_logarithms_alone(net):
    net.take(*history(IEEE), setting("major_event_day.box_cox", True))
    assert round(levels(net)["t_med"], 3) == 67.104


def test_the_statistics_agree_with_other_libraries():
    """The figures are those of scipy.stats.boxcox and statsmodels' normal_ad."""
    logs = [log(float(each)) for each in IEEE if float(each)]
    assert statistics.anderson_darling(logs) == approx((0.3302017, 0.5022646), rel=1e-5)
    assert statistics.anderson_darling([log(float(each)) for each in SKEWED]) == approx(
        (3.930958, 8.247545e-10), rel=1e-5
    )
    assert statistics.box_cox(logs, 2.5) == approx((47.27232, -0.483209, 1.856669, 0.03869732), rel=1e-5)


def test_extreme_history_gives_no_boundary_and_no_fault(net):
    net.take(*history(["1e-30", "1e14"] * 10), setting("major_event_day.box_cox", True), outage("2024-08-01", 9, 9))
    assert levels(net)["t_med"] is None
