import pytest
from pytest import approx

from tests.ledger.schemes.stpis.network import (
    actuals,
    calls,
    completion,
    customers,
    determination,
    levels,
    network,
    note,
    outage,
    remarks,
    request,
    revenue,
    setting,
    table,
)
from tests.support.driver import event, revised

# Appendix E of the scheme: each parameter's targets and actuals in years 1 to 8, and its rates in the two periods.
APPENDIX_E = {
    "saidi.urban": ("70 70 70 70 70 67 67 67", "70 70 65 65 65 65 65 65", "0.0325 0.0341"),
    "saidi.short_rural": ("260 250 240 230 220 210 210 210", "220 215 210 205 200 195 190 190", "0.0162 0.0170"),
    "saifi.urban": ("1.15 " * 5 + "1.04 " * 3, "1.1 1.07 1.04 1.01 0.98 0.98 0.98 0.98", "2.0365 2.1384"),
    "saifi.short_rural": ("1.8 " * 8, "1.9 1.85 1.8 1.75 1.7 1.7 1.7 1.7", "1.0183 1.0692"),
    "telephone": ("70 " * 8, "84 77 70 63 56 60 65 70", "-0.04 -0.04"),
    "streetlight": ("60 60 60 60 60 74 74 74", "86 80 74 68 62 65 69 73", "-0.02 -0.02"),
}
PRINTED = {
    "s.reliability": [0.649, 0.680, 0.873, 0.904, 0.935, 0.559, 0.644, 0.644],
    "s.customer_service": [1.000, 0.680, 0.280, -0.120, -0.460, -0.580, -0.300, -0.020],
    "s_factor": [1.649, 1.360, 1.153, 0.784, 0.475, -0.021, 0.344, 0.624],
}
APPENDIX_B = {"vcr_cpi": "0.0867", "energy": {"urban": 2_000_000, "cbd": 2_000_000}, "average_revenue": 300_000_000}


@pytest.fixture
def net(book):
    book.take(network())
    return book


def label(first):
    return f"{first}-{(first + 1) % 100:02}"


def year_with(parameters, year="2024-25", **fields):
    """Each parameter is (target, actual, rate)."""
    targets, values, rates = ({name: each[part] for name, each in parameters.items()} for part in range(3))
    return [determination(targets, year, rates=rates, **fields), actuals(values, year)]


def test_the_eight_years_of_appendix_e(net):
    for n in range(8):
        parameters = {
            name: (targets.split()[n], values.split()[n], rates.split()[n >= 5])
            for name, (targets, values, rates) in APPENDIX_E.items()
        }
        net.take(*year_with(parameters, label(2011 + n)))
    found = [levels(net, label(2011 + n)) for n in range(8)]
    for measure, printed in PRINTED.items():  # The AER worked from rates with more places than it prints.
        assert [each[measure] for each in found] == approx(printed, abs=0.003)


def test_the_rates_of_appendix_b(net):
    targets = {"saidi.urban": 70, "saifi.urban": "1.15", "maifie.urban": 2, "saidi.cbd": 9, "telephone": 70}
    net.take(determination(targets, **APPENDIX_B))
    found = levels(net)
    assert (round(found["rate.saifi.urban"], 3), round(found["rate.saidi.urban"], 5)) == (1.605, 0.03955)
    assert found["rate.maifie.urban"] == approx(0.08 * found["rate.saifi.urban"])
    assert (found["rate.saidi.cbd"], found["rate.telephone"]) == approx((2 * found["rate.saidi.urban"], -0.04))


def test_a_determination_varies_what_the_rates_rest_on(net):
    varied = {"vcr": {"urban": 95_700}, "average_targets": {"saidi.urban": 70, "saifi.urban": "1.15"}}
    net.take(determination({"saidi.urban": 10, "saifi.urban": 5}, **APPENDIX_B, **varied))
    assert round(levels(net)["rate.saifi.urban"], 2) == 3.21
    net.take(setting("weighting.urban", 4, party="NET"))
    assert round(levels(net)["rate.saifi.urban"], 3) == 1.605


def test_each_limit_applies_and_a_determination_may_vary_it(net):
    service = dict.fromkeys(("telephone", "streetlight", "enquiries"), (90, 10, "-0.01"))
    terms, values = year_with({"saidi.urban": (50, 100, "0.1"), **service})
    net.take(terms, values)
    assert table(net, "s_factor") == ["-5 -1 -6 -5 -5 None"]
    net.take(revised(terms, revenue_at_risk=7, service_at_risk=3, service_parameter_at_risk="0.75"))
    assert table(net, "s_factor") == ["-5 -2.25 -7.25 -7 -7 None"]


def test_telephone_answering_leaves_out_early_abandoned_and_excluded_calls(net):
    net.take(
        first := calls("2024-08-01", 999, 1),
        calls("2024-08-01", 400, 300, abandoned=50),
        calls("2025-02-01", 120, 90, abandoned_30s=10),
        calls("2025-02-02", 500, 0, exclusion="3.3(a)(5)"),
        calls("2025-07-01", 500, 0),
    )
    assert levels(net)["telephone"] == 78
    assert list(remarks(net, "flagged")) == [first["id"]]


def test_an_open_request_counts_once_it_is_overdue(net):
    net.take(request("enquiry", "A", "2025-03-03"), completion("A", "2025-03-10"))
    net.take(request("enquiry", "B", "2025-03-03"), as_of="2025-03-10")
    assert levels(net)["enquiries"] == 100
    net.take(as_of="2025-03-11")
    assert levels(net)["enquiries"] == 50
    net.take(setting("service_days.enquiries", 10))
    assert levels(net)["enquiries"] == 100


def test_the_s_factor_reaches_revenue_two_years_later_in_the_next_period_and_may_be_banked(net):
    net.take(
        *year_with({"saidi.urban": (100, 30, "0.1")}, "2022-23"),
        revenue(1000, "2022-23"),
        revenue(1, "2023-24", cpi="0.1", x="0.02"),
        revenue(2000, "2024-25", cpi="0.2", bank=40, starts_period=True, incentives=1, adjustments=-2, pass_through=4),
        revenue(1, "2025-26", cpi="0.05", x="-0.1"),
    )
    assert [levels(net, "2023-24")[name] for name in ("aar", "tar")] == [1078, 1078]
    assert [levels(net, "2024-25")[name] for name in ("s_amount", "aar", "tar")] == [15, 2000, 2018]
    assert [levels(net, "2025-26")[name] for name in ("s_amount", "aar", "tar")] == [48, 2310, 2358]


def test_revenue_says_what_it_lacks(net):
    net.take(*year_with({"saidi.urban": (100, 90, "0.1")}, "2022-23"), revenue(1000, "2022-23"), revenue(1, "2023-24"))
    assert (levels(net)["s_amount"], levels(net, "2023-24")["tar"]) == (10, None)
    assert "no cpi for 2023-24" in note(net, "s_amount")
    assert "needs cpi and x" in note(net, "aar", "2023-24")


@pytest.mark.parametrize(
    ("measure", "payable"), [(None, 1.2), ("S_FACTOR", 1.2), ("S-reliability", 1.3), ("GSL-notice", 1.5)]
)
def test_a_suspension_takes_its_days_share_and_measuring_goes_on(net, measure, payable):
    net.take(*year_with({"saidi.urban": (100, 90, "0.1"), "telephone": (50, 90, "-0.04")}), revenue(1000))
    net.take(event("suspension", scheme="stpis", measure=measure, start="2024-01-01", end="2024-09-11"))
    assert levels(net)["s_factor"] == 1.5
    assert net.close("stpis", "2024-25") == {"NET S_FACTOR": f"{-10 * payable:.2f}"}


def test_next_targets_are_five_year_averages_moved_by_appendix_f(net):
    for first, saidi in zip(range(2019, 2025), (999, 100, 100, 100, 100, 250), strict=True):
        parameters = {"saidi.urban": (100, saidi, "0.1"), "saidi.cbd": (20, 20, "0.05"), "saifi.urban": (1, 1, 8)}
        net.take(*year_with(parameters, label(first)))
    # P is -10%: -6 / 0.15 minutes and -4 / 8 interruptions, over five years.
    assert table(net, "next_targets") == [
        "saidi.cbd 5 20 -8 12",
        "saidi.urban 5 130 -8 122",
        "saifi.urban 5 1 -0.1 0.9",
    ]


def test_a_service_target_moves_to_the_level_that_just_meets_the_limits(net):
    net.take(*year_with({"telephone": (70, 90, "-0.04"), "enquiries": (70, 80, "-0.05")}, service_at_risk="0.8"))
    assert table(net, "next_targets") == ["enquiries 1 80 -2 78", "telephone 1 90 -10 80"]


def test_a_part_year_is_said_to_be_one_and_sets_no_target(net):
    def notes():
        return table(net, "s_factor")[0], note(net, "s_amount", "2026-27")

    net.take(*year_with({"saidi.urban": (100, 90, "0.1")}, "2023-24"), revenue(), revenue(year="2025-26", cpi=0))
    net.take(customers(), determination({"saidi.urban": 100}, rates={"saidi.urban": "0.1"}))
    net.take(outage("2024-08-01", 70, 1000), as_of="2025-06-29")
    part = "2024-25 is a part year, to Sun 29 Jun 2025"
    assert table(net, "next_targets") == [f"saidi.urban 1 90 0 90 left out: {part}"]
    assert all(part in each for each in notes())
    net.take(as_of="2025-06-30")
    assert table(net, "next_targets") == ["saidi.urban 2 80 0 80"]
    assert not any("part year" in each for each in notes())


def test_a_network_that_has_never_had_targets_gets_them_from_its_history(net):
    net.take(actuals({"saidi.urban": 60}, "2023-24"), actuals({"saidi.urban": 70, "telephone": 80}))
    assert table(net, "next_targets") == ["saidi.urban 2 65 0 65", "telephone 1 80 0 80"]


def test_more_calls_answered_and_abandoned_than_were_made_are_flagged(net):
    net.take(calls("2024-08-01", 100, 90, abandoned_30s=10), over := calls("2024-08-02", 100, 90, abandoned_30s=11))
    assert list(remarks(net, "flagged")) == [over["id"]]
