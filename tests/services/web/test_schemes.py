import re

from tests.ledger.schemes.bsc.market import MAY, run
from tests.services.web.market import Site, words
from tests.support.driver import event, parameter


def network(dnsp, boundary, *outages):
    """100 customers, all of them off in each outage, so that a day's SAIDI is its minutes."""
    year, targets = {"dnsp": dnsp, "year": "2024-25"}, {"saidi.urban": 40, "saifi.urban": 4}
    rates = {"saidi.urban": "0.01", "saifi.urban": "0.1"}
    return [
        event("stpis.network", dnsp=dnsp, timezone="Australia/Sydney", state="NSW"),
        event("stpis.customers", **year, feeder_type="urban", opening=100, closing=100),
        event("stpis.determination", **year, targets=targets, rates=rates, **({"t_med": boundary} if boundary else {})),
        *(
            event("stpis.interruption", dnsp=dnsp, start=day, minutes=minutes, customers=100, feeder_type="urban")
            for day, minutes in outages
        ),
    ]


def marks(response, shape):
    """Each mark's title, with its attributes."""
    found = re.findall(rf"<{shape} ([^>]*)><title>([^<]*)", response.text)
    return {title: dict(re.findall(r'(\w+)="([^"%]*)%?"', attributes)) for attributes, title in found}


def test_daily_saidi_is_drawn_against_the_boundary_and_indices_against_targets(book):
    book.take(*network("NET1", 100, ("2024-08-01T10:00:00", 50), ("2025-01-10T10:00:00", 500)), as_of="2025-07-05")
    response = Site(book).visitor().get("/schemes/stpis")
    bars = marks(response, "rect")
    usual, storm = bars["Thu 1 Aug 2024: 50 minutes"], bars["Fri 10 Jan 2025: 500 minutes"]
    boundary = float(re.search(r'dashed" points="0.0,([\d.]+)', response.text)[1])
    assert float(storm["y"]) < boundary < float(usual["y"])
    assert (usual["class"], storm["class"], round(float(storm["x"]))) == ("first", "bad", 53)
    assert "The boundary is 100 minutes; 1 day above it: Fri 10 Jan 2025" in (text := words(response))
    assert "SAIDI urban 50 min 40 min Worse than target: s-factor -0.1%" in text
    assert "SAIFI urban 1 4 Target met: s-factor +0.3%" in text


def test_a_network_sees_only_its_own_days_and_is_told_when_it_has_no_boundary(book):
    book.take(*network("NET1", 100, ("2024-08-01T10:00:00", 57)), *network("NET2", None, ("2024-08-02T10:00:00", 9)))
    site = Site(book)
    assert len(marks(site.visitor().get("/schemes/stpis"), "rect")) == 2
    own = site.visitor("party", "NET2").get("/schemes/stpis")
    assert list(marks(own, "rect")) == ["Fri 2 Aug 2024: 9 minutes"]
    assert "no boundary yet" in words(own)
    assert "NET1" not in own.text


def test_a_level_is_drawn_where_it_sits_on_its_curve(book):
    book.take(
        event("opr.terms", year="2023-24", revenue_at_risk=1000, weights={"SUM1": 1}),
        event("opr.levels", year="2023-24", measure="SUM1", tpl=99, mpl=97, y="0.6"),
    )
    site = Site(book)
    assert "SUM1: Service Availability No result yet" in words(site.visitor().get("/schemes/opr?period=2023-24"))
    book.take(event("opr.result", month="2023-04", measure="SUM1", value=98))
    [(title, dot)] = marks(site.visitor().get("/schemes/opr?period=2023-24"), "circle").items()
    assert re.fullmatch(r"At 98 after 1 of 12 months .*: loses £200\.00", title)
    assert (dot["cx"], dot["cy"]) == ("50.0", "80.0")  # Half way to the target, it loses half of 40%.
    assert "SUM1" not in words(site.visitor("party", "LP1").get("/schemes/opr?period=2023-24"))


def test_sp09_is_described_in_both_forms_and_has_no_charge_to_suspend(book):
    counts = {"2024-05-01": 2000, "2024-05-02": 500}
    book.take(*(run({18: 10}, "SF", on=day, nhh_meters=n, default_eac_meters=1) for day, n in counts.items()))
    text = words(Site(book).visitor().get(f"/schemes/bsc?period={MAY}"))
    assert "SP09 Few meters" in text and "SP09-count Few meters" in text
    assert "no charge to suspend" in book.refusal(event("suspension", scheme="bsc", measure="SP09", start="2024-05-01"))


def test_a_penalty_is_shown_as_a_change_to_revenue_with_no_day_to_pay_by(book):
    revenue = event("stpis.revenue", dnsp="NET1", year="2024-25", ar=1_000_000)
    book.take(*network("NET1", None, ("2024-08-01T10:00:00", 100)), revenue)
    book.take(parameter("stpis", "revenue_lines_owed", False))
    [document] = book.documents("stpis", "2024-25")
    text = words(Site(book).visitor().get(f"/documents/{document.number}"))
    assert "In cash $0.00 Change to allowed revenue -$3,000.00" in text
    assert "Pay by" not in text
