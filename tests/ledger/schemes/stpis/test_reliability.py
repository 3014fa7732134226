from datetime import date, timedelta

import pytest
from pytest import approx

from tests.ledger.schemes.stpis.network import (
    actuals,
    customers,
    determination,
    levels,
    network,
    note,
    outage,
    remarks,
    stpis,
    table,
)
from tests.support.driver import revised, voided


@pytest.fixture
def net(book):
    book.take(network(), customers(opening=900, closing=1100))
    return book


def indices(book, *names, segment=".urban", **where):
    found = levels(book, **where)
    return [found[name + segment] for name in names]


def test_a_segment_is_over_its_own_mean_base_and_the_network_over_all(net):
    net.take(customers(250, "Short Rural"), outage("2024-08-01", 60, 100), outage("2024-08-02", 200, 50, "short_rural"))
    assert indices(net, "saidi", "saifi", "caidi") == [6, 0.1, 60]
    assert indices(net, "saidi", "saifi", "caidi", segment=".short_rural") == [40, 0.2, 200]
    assert indices(net, "saidi", "saifi", "caidi", segment="") == approx([12.8, 0.12, 320 / 3])


@pytest.mark.parametrize(
    ("minutes", "saifi", "maifi"), [("0.008", 0, 0), ("0.009", 0, 0.1), (3, 0, 0.1), ("3.01", 0.1, 0)]
)
def test_momentary_is_over_half_a_second_and_up_to_three_minutes(net, minutes, saifi, maifi):
    net.take(outage("2024-08-01", minutes, 100))
    assert indices(net, "saifi", "maifi") == [saifi, maifi]


def test_stages_add_and_a_reinterruption_adds_only_sustained_minutes(net):
    net.take(
        outage("2024-08-01", 20, 200, incident="I"),
        outage("2024-08-01", 90, 50, incident="I"),
        outage("2024-08-01T12:00", 10, 50, incident="I", reinterruption=True),
        outage("2024-08-01T13:00", 2, 50, incident="I", reinterruption=True),
    )
    assert indices(net, "saidi", "saifi", "maifi") == [9, 0.25, 0]


def test_an_incident_belongs_to_the_year_in_which_it_began(net):
    net.take(customers(year="2025-26"), outage("2025-07-01T00:30", 60, 100, incident="I"))
    assert indices(net, "saidi", year="2025-26") == [6]
    net.take(outage("2025-06-30T23:30", 10, 100, incident="I"))
    assert indices(net, "saidi") + indices(net, "saidi", year="2025-26") == [7, 0]


def test_single_phase_takes_a_third_of_customers_but_every_listed_nmi(net):
    net.take(
        outage("2024-08-01", None, 100, customer_minutes=1000, single_phase=True),
        outage("2024-08-02", 10, "A B", single_phase=True),
    )
    assert indices(net, "saidi", "saifi") == [0.35, 0.035]


@pytest.mark.parametrize(("day", "minutes"), [("2024-10-06", 120), ("2025-04-06", 240)])
def test_a_duration_is_elapsed_time_across_a_clock_change(net, day, minutes):
    net.take(outage(f"{day}T01:00", None, 1000, end=f"{day}T04:00"))
    assert indices(net, "saidi") == [minutes]


def test_an_open_outage_counts_once_a_revision_ends_it(net):
    net.take(off := outage("2024-08-01", None, 100))
    assert indices(net, "saifi") == [0]
    assert "its end" in remarks(net, "waiting")[off["id"]]
    net.take(revised(off, end="2024-08-01T09:00"))
    assert (indices(net, "saidi"), net.remarks()) == ([6], [])


@pytest.mark.parametrize("number", range(2, 9))
def test_each_exclusion_leaves_the_indices_and_is_reported_with_its_effect(net, number):
    excluded = outage("2024-08-01", 60, 100, exclusion=f"3.3(a)({number})")
    net.take(
        determination({"saidi.urban": 1, "saifi.urban": 1}, rates={"saidi.urban": "0.1", "saifi.urban": 2}), excluded
    )
    assert indices(net, "saidi") == [0]
    assert table(net, "exclusions") == [
        f"2024-08-01 3.3(a)({number}) {excluded['id']} 2024-08-01T08:00:00+10:00 60 urban 100 6000 0 6 0.1 0.8"
    ]


@pytest.mark.parametrize(("notice", "saidi"), [(None, 0), ("2024-08-01", 0), ("2024-08-02", 6), ("2024-08-09", 6)])
def test_planned_work_counts_only_when_short_of_notice(net, notice, saidi):
    net.take(outage("2024-08-07", 60, 100, planned=True, notice=notice))
    assert indices(net, "saidi") == [saidi]


def test_recloses_on_a_feeder_are_one_event_at_its_largest_even_over_midnight(net):
    net.take(
        outage("2024-08-01T23:59", "0.1", 100, feeder="F"),
        outage("2024-08-02T00:01", 1, 300, feeder="F"),
        outage("2024-08-02T00:02", "0.1", 50, feeder="F"),
        outage("2024-08-02T00:00", "0.1", 7, feeder="G"),
        outage("2024-08-02T00:00", "0.1", 1),
    )
    assert indices(net, "maifi", "maifie") == [0.458, 0.358]


@pytest.mark.parametrize(
    ("start", "fields", "maifi"),
    [
        ("2025-06-30T23:56", {}, 0),
        ("2025-06-30T23:55:59", {}, 0.1),
        ("2025-07-01T00:02", {}, 0),
        ("2025-07-01T00:02:01", {}, 0.1),
        ("2025-06-30T23:58", {"exclusion": "3.3(a)(5)"}, 0.1),
        ("2025-06-30T23:58", {"planned": True}, 0.1),
    ],
)
def test_a_momentary_beside_a_counted_sustained_interruption_is_left_out(net, start, fields, maifi):
    net.take(outage("2025-06-30T23:59", 1, 100, feeder="F"), outage(start, 30, 100, feeder="F", **fields))
    assert indices(net, "maifi", "maifie") == [maifi, maifi]


def test_each_network_has_its_own_zone_and_year(net):
    net.take(network("Australia/Perth", "WA", dnsp="WEST", year_starts=1), customers(dnsp="WEST", year="2024"))
    net.take(*(outage("2024-12-31T15:00:00Z", 60, 100, dnsp=dnsp) for dnsp in ("NET", "WEST")))
    assert indices(net, "saidi", year="2024", party="WEST") == indices(net, "saidi") == [6]
    assert table(net, "daily_saidi", "2024") + table(net, "daily_saidi") == [
        "2024-12-31 6 None no",
        "2025-01-01 6 None no",
    ]


def test_a_short_year_is_annualised_and_a_reported_figure_stands_as_it_is(net):
    short = determination(measured_to="2024-09-11")
    net.take(short, outage("2024-09-11", 60, 100), outage("2024-09-12", 60, 100), actuals({"saifi.urban": "0.7"}))
    assert indices(net, "saidi", "saifi") == [30, 0.7]
    assert (note(net, "saidi.urban"), note(net, "saifi.urban")) == ("Annualised", "Reported")
    net.take(revised(short, annualise=False))
    assert indices(net, "saidi") == [6]


def feeder(name, mva, km, year="2024-25", **fields):
    return stpis("feeder", feeder=name, year=year, max_demand_mva=mva, length_km=km, **fields)


def test_feeders_are_classified_by_three_years_of_demand_and_by_length(net):
    net.take(
        feeder("A", 1, 10, cbd=True),
        *(feeder("B", mva, 10, year) for mva, year in [(0, "2021-22"), (4, "2022-23"), (4, "2023-24"), (2, "2024-25")]),
        feeder("C", 3, 10),
        feeder("D", 3, 201, "2020-21"),
        feeder("E", 3, 200),
    )
    assert [row.split()[1] for row in table(net, "feeders")] == [
        "cbd",
        "urban",
        "short_rural",
        "long_rural",
        "short_rural",
    ]


def test_an_outage_with_no_feeder_type_waits_for_its_feeder(net):
    net.take(off := outage("2024-08-01", 60, 100, None, feeder="F"))
    assert "stpis.feeder" in remarks(net, "waiting")[off["id"]]
    net.take(feeder("F", 4, 10))
    assert indices(net, "saidi") == [6]


def test_events_wait_for_the_network_and_then_for_the_base(book):
    book.take(off := outage("2024-08-01", 60, 100, "coast"))
    assert "stpis.network of NET" in remarks(book, "waiting")[off["id"]]
    book.take(stated := network())
    assert "stpis.customers of NET for coast in 2024-25" in remarks(book, "waiting")[off["id"]]
    book.take(customers(feeder_type="coast"))
    assert (levels(book)["saidi.coast"], book.remarks()) == (6, [])
    book.take(revised(stated, year_starts=1))
    assert "2024-25 is not a year of NET" in str(remarks(book, "flagged"))
    book.take(voided(revised(stated)))
    assert book.performance("stpis", "2024-25") == []


def test_a_repeat_under_a_new_id_is_counted_and_flagged(net):
    net.take(
        first := outage("2024-08-01", 60, "A B"),
        again := outage("2024-08-01", 61, "B A"),
        outage("2024-08-01", 60, "C D"),
    )
    assert indices(net, "saifi") == [0.006]
    [(flagged, reason)] = remarks(net, "flagged").items()
    assert flagged == again["id"] and f"repeat of {first['id']}" in reason


@pytest.mark.parametrize(
    ("event", "reason"),
    [
        (outage("2024-08-01", None, 1, end="2024-08-01T07:59"), "is before the start"),
        (outage("2024-08-01", None, 1, end="2024-07-31T21:59:00Z"), "is before the start"),
        (outage("2024-08-01", 5, 1101), "1,101 customers are more than the 1,100 that NET has in 2024-25"),
        (outage("2024-08-01", 5, 1, end="2024-08-02T00:00"), "not end and minutes"),
        (outage("2024-08-01", 5, ""), "customers: missing"),
        (outage("2024-08-01", 5, 1, None), "feeder_type: missing"),
        (outage("2024-08-01", None, 0, customer_minutes=5), "more than 0 customers"),
        (outage("2024-08-01", 5, 1, exclusion="3.3(a)(1)"), "3.3(a)(2) to 3.3(a)(8)"),
        (determination({"maifi.urban": 1, "maifie.urban": 1}), "clause 3.1"),
        (determination({"telefone": 1}), "did you mean telephone"),
        (determination({"telephone": 101}), "per cent"),
        (determination(beta=2), "2.5"),
        (network("Sydney"), "expected a time zone"),
        (network(state="NWS"), "expected one of ACT"),
    ],
)
def test_an_impossible_event_is_refused_with_the_reason(net, event, reason):
    assert reason in net.refusal(event)


def test_an_impossible_outage_that_came_before_the_facts_counts_for_nothing(book):
    large = outage("2024-08-01", 800, 1001, nmis=["A"])
    backwards = outage("2024-08-02", None, 1, end="2024-08-01T21:00:00Z")
    book.take(large, backwards)
    book.take(network(), customers())
    assert (indices(book, "saifi"), book.owed()) == ([0], [])
    assert remarks(book, "flagged").keys() == {large["id"], backwards["id"]}


def test_an_outage_is_not_too_large_while_a_known_segment_has_no_base(book):
    book.take(network(), customers(10, "cbd"), outage("2024-08-01", 5, 500))
    book.take(determination({"saidi.urban": 1}), outage("2024-08-02", 5, 20, "cbd"))
    assert indices(book, "saifi", segment=".cbd") == [2]


@pytest.mark.parametrize("last_day", ["2024-08-01", "2025-06-30"])
@pytest.mark.parametrize("offset", ["", "Z"])
def test_an_event_goes_on_over_any_midnight_and_ends_three_minutes_after_it_began(net, last_day, offset):
    def counted():
        found = [indices(net, "maifi", "maifie", year=year) for year in ("2024-25", "2025-26")]
        return [sum(each) for each in zip(*found, strict=True)]

    next_day = date.fromisoformat(last_day) + timedelta(days=1)
    net.take(customers(year="2025-26"), first := outage(f"{last_day}T23:58{offset}", "0.1", 100, feeder="F"))
    net.take(*(outage(f"{next_day}T00:0{n}{offset}", "0.5", 10 + n, feeder="F") for n in range(3)))
    assert counted() == approx([0.133, 0.112])
    net.take(voided(first))
    assert counted() == approx([0.033, 0.012])


def test_equal_stages_of_a_restoration_are_a_repeat_only_if_they_last_as_long(net):
    net.take(*(stages := [outage("2024-08-01", minutes, 50, incident="I") for minutes in (20, 90, 90)]))
    assert list(remarks(net, "flagged")) == [stages[2]["id"]]


def test_a_stage_that_ends_before_it_starts_does_not_date_its_incident(book):
    book.take(outage("2024-06-30", None, 1, end="2024-06-29T21:00:00Z", incident="I"))
    book.take(network(), customers(), outage("2024-07-01", 60, 100, incident="I"))
    assert indices(book, "saidi") == [6]


def test_a_determination_that_measures_no_day_is_flagged_and_gives_no_indices(net):
    net.take(terms := determination(measured_to="2024-06-30"), actuals({"saidi.urban": 5}))
    assert "measures no day" in remarks(net, "flagged")[terms["id"]]
    assert table(net, "indices")[-1] == "whole network 1000 5 None None None None"


def test_an_excluded_momentary_interruption_is_reported_with_its_customers(net):
    net.take(outage("2024-08-01", 2, 100, exclusion="3.3(a)(3)"))
    assert table(net, "exclusions")[0].endswith("2 urban 0 0 100 0 0 0")
