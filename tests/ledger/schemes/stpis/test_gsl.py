import pytest

from tests.ledger.schemes.stpis.network import (
    completion,
    determination,
    levels,
    network,
    outage,
    remarks,
    request,
    setting,
)
from tests.support.driver import event, revised


@pytest.fixture
def net(book):
    book.take(network())
    return book


def many(count, minutes=10, who="A", **fields):
    return [outage(f"2024-09-{day:02}", minutes, who, **fields) for day in range(1, count + 1)]


def test_the_rural_customer_of_clause_6_3_3(net):
    net.take(outage("2024-07-10", 60, "A", "long_rural"), second := outage("2024-08-12", 21 * 60, "A", "long_rural"))
    assert net.owed() == ["GSL-duration NET>A 2024-08-12 80.00", "GSL-total-duration NET>A 2024-08-12 100.00"]
    why = "\n".join(net.explain(each.id) for each in net.charges())
    assert "21 h off supply, 18 h allowed for long_rural customers" in why
    assert "22 h of unplanned interruptions in 2024-25, over the 20 h of level 1" in why
    assert f"21 h on Mon 12 Aug 2024 (event {second['id']})" in why


@pytest.mark.parametrize(("segment", "hours"), [("cbd", 12), ("urban", 12), ("short_rural", 18), ("coast", 12)])
def test_duration_must_be_exceeded(net, segment, hours):
    net.take(outage("2024-08-01", 60 * hours, "A", segment), outage("2024-08-01", f"{60 * hours}.1", "B B", segment))
    assert net.owed() == ["GSL-duration NET>B 2024-08-01 80.00"]


@pytest.mark.parametrize(("segment", "allowed"), [("urban", 9), ("long_rural", 15)])
def test_frequency_pays_once_when_its_threshold_is_passed(net, segment, allowed):
    outages = many(allowed + 2, feeder_type=segment)
    net.take(*outages[:allowed], outage("2024-08-01", 3, "A", segment), outage("2025-07-01", 9, "A", segment))
    assert net.owed() == []
    net.take(*outages[allowed:])
    assert net.owed() == [f"GSL-frequency NET>A 2024-09-{allowed + 1} 80.00"]


def test_the_latest_interruption_picks_the_frequency_threshold(net):
    net.take(*many(10))
    net.take(outage("2024-10-01", 10, "A", "short_rural"))
    assert net.owed() == []


def test_an_incident_is_one_interruption_that_lasts_the_sum_of_its_stages(net):
    net.take(*many(10, 70, "A B", incident="I"), outage("2024-09-11", 21, "A", incident="I", reinterruption=True))
    assert net.owed() == ["GSL-duration NET>A 2024-09-01 80.00"]


def test_total_duration_counts_momentaries_and_pays_the_highest_level(net):
    net.take(*many(2, 600))
    assert net.owed() == []
    net.take(outage("2024-09-03", "0.1", "A"))
    assert net.owed() == ["GSL-total-duration NET>A 2024-09-03 100.00"]
    net.take(*(outage(f"2024-10-0{day}", 600, "A") for day in range(1, 5)))
    assert net.owed() == ["GSL-total-duration NET>A 2024-10-04 300.00"]


def test_excluded_planned_and_open_interruptions_earn_nothing(net):
    net.take(*(outage("2024-08-01", 2000, "A", **each) for each in ({"exclusion": "6.4(a)(4)"}, {"planned": True})))
    net.take(outage("2024-08-01", None, "A", planned=True, notice="2024-08-01"))
    assert net.owed() == []


def test_notice_is_in_the_business_days_of_the_networks_state(net):
    net.take(network("Australia/Melbourne", "VIC", dnsp="VIC"))  # Melbourne Cup Day is 5 November.
    net.take(*(outage("2024-11-07", 800, "A", planned=True, notice="2024-11-01", dnsp=dnsp) for dnsp in ("NET", "VIC")))
    assert net.owed() == ["GSL-duration VIC>A 2024-11-07 80.00", "GSL-notice VIC>A 2024-11-07 50.00"]
    assert "3 business days of notice, 4 required" in "".join(net.explain(each.id) for each in net.charges())
    net.take(event("holiday", scheme="stpis", party="NET", date="2024-11-04"))
    assert len(net.owed("GSL-notice")) == 2


def test_a_streetlight_pays_by_the_clock_on_the_sixth_business_day(net):
    net.take(
        request("streetlight", "L", "2025-01-22", customer="A"),
        request("streetlight", "M", "2025-01-22"),
        as_of="2025-01-30",
    )
    [deadline] = net.due()
    assert (net.owed(), deadline.at.isoformat(), deadline.cost_minor) == ([], "2025-01-31T00:00:00+11:00", 2500)
    net.take(as_of="2025-01-31")
    assert net.owed() == ["GSL-streetlight NET>A 2025-01-31 25.00"]
    assert "Australia Day" in net.explain(net.charges()[0].id)
    net.take(completion("L", "2025-01-30"))
    assert (net.owed(), levels(net)["streetlight"]) == ([], 50)


def test_an_agreed_date_replaces_a_streetlights_five_days(net):
    net.take(*(request("streetlight", name, "2025-03-03", customer=name, agreed="2025-03-21") for name in "AB"))
    net.take(completion("A", "2025-03-21"), completion("B", "2025-03-22"))
    assert net.owed() == ["GSL-streetlight NET>B 2025-03-22 25.00"]


def test_a_connection_pays_by_calendar_day_to_its_maximum_in_the_year_of_its_request(net):
    net.take(request("connection", "C", "2025-06-20", customer="A", agreed="2025-06-29"), as_of="2025-07-01")
    assert net.owed() == ["GSL-connection NET>A 2025-06-30 50.00", "GSL-connection NET>A 2025-07-01 50.00"]
    net.take(as_of="2025-08-01")
    assert (net.owed(period="2024-25")[5:], net.due()) == (["GSL-connection NET>A 2025-07-05 50.00"], [])
    net.take(completion("C", "2025-06-29"))
    assert net.owed() == []


def test_a_completion_waits_for_its_request(net):
    net.take(done := completion("C", "2025-03-01"))
    assert "stpis.request C" in remarks(net, "waiting")[done["id"]]
    net.take(request("enquiry", "C", "2025-03-02"))
    assert "before its request" in remarks(net, "flagged")[done["id"]]


def test_a_determination_turns_payments_off_and_measuring_goes_on(net):
    net.take(*many(10, 800), request("streetlight", "L", "2025-01-22", customer="A"), as_of="2025-03-01")
    net.take(off := determination(gsl=False))
    assert (net.owed(), levels(net)["streetlight"]) == ([], 0)
    net.take(revised(off, gsl=True))
    assert len(net.owed()) == 13


def test_terms_vary_by_group_then_segment_for_one_network(net):
    net.take(
        network(dnsp="OTHER"),
        setting("gsl.coast.duration.hours", 2, party="NET"),
        setting("gsl.islands.duration.hours", 5, party="NET"),
        setting("gsl.islands.duration.amount", 120, party="NET"),
        outage("2024-08-01", 180, "A", "coast"),
        outage("2024-08-01", 180, "B", "coast", group="islands"),
        outage("2024-08-01", 301, "C", "coast", group="islands"),
        outage("2024-08-01", 301, "D", "coast", dnsp="OTHER"),
    )
    assert net.owed() == ["GSL-duration NET>A 2024-08-01 80.00", "GSL-duration NET>C 2024-08-01 120.00"]


def test_a_further_level_of_total_duration_can_be_added(net):
    net.take(*many(9, 700), setting("gsl.all.total_duration.level_4.hours", 100))
    assert net.owed() == ["GSL-total-duration NET>A 2024-09-06 300.00"]
    net.take(setting("gsl.all.total_duration.level_4.amount", 500))
    assert net.owed() == ["GSL-total-duration NET>A 2024-09-09 500.00"]


def test_a_suspension_stops_the_payments_that_fall_within_it(net):
    net.take(outage("2024-08-01", 800, "A"), outage("2024-09-01", 800, "B"))
    net.take(event("suspension", scheme="stpis", measure="GSL-duration", start="2024-08-01", end="2024-08-31"))
    assert net.owed() == ["GSL-duration NET>B 2024-09-01 80.00"]


def test_a_level_reached_in_a_suspension_does_not_take_back_the_one_before(net):
    net.take(*many(2, 700), outage("2024-10-01", 700, "A"))
    net.take(event("suspension", scheme="stpis", start="2024-10-01"))
    assert net.owed() == ["GSL-total-duration NET>A 2024-09-02 100.00"]
