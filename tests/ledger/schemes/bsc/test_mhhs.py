import pytest

from ledger.core.errors import Refused
from services.documents import render
from tests.ledger.schemes.bsc.market import MAY, levels, price, run, setting, waiting
from tests.support.driver import revised


def test_limited_energy_is_charged_by_segment_at_sf_and_rf_and_measured_at_every_run(book):
    volumes = {108: 500, 110: 400, 113: 100, 120: 90, 144: 10}
    book.take(price(100), *(run(volumes, kind) for kind in ("SF", "R1", "RF")), as_of="2024-05-31")
    assert sorted((each.measure, each.scope, each.amount_minor) for each in book.charges()) == [
        ("MHHS-RF", "_A advanced RF", 12000),
        ("MHHS-RF", "_A smart RF", 120000),
        ("MHHS-SF", "_A advanced SF", 540),
        ("MHHS-SF", "_A smart SF", 5400),
    ]
    assert levels(book)["AAAA MHHS-smart R1"] == ("90.00", "no")


def test_the_price_follows_the_clock_until_the_first_close_fixes_it(book):
    fixed = price(80, "2024-06-15")
    book.take(price(100), price(90, "2024-06-01"), fixed, run({113: 10}), as_of="2024-05-31")
    assert book.owed() == ["MHHS-RF AAAA>PAB 2024-05-01 120.00"]
    book.take(as_of="2024-06-01")
    assert book.owed() == ["MHHS-RF AAAA>PAB 2024-05-01 108.00"]
    assert book.close("bsc", MAY, "2024-06-20") == {"AAAA MHHS": "96.00"}
    book.take(revised(fixed, price=1), price(2, "2024-06-21"), run({113: 10}, on="2024-05-02"), as_of="2024-07-01")
    assert book.close("bsc", MAY, "2024-07-02") == {"AAAA MHHS": "96.00"}
    assert "£80.00, fixed by the close of Thu 20 Jun 2024" in book.explain(book.charges()[0].id)


def test_without_a_price_the_charge_waits_and_stops_the_close(book):
    book.take(run({113: 10}), price(100, "2024-06-21"), as_of="2024-05-31")
    assert (book.owed(), len(waiting(book))) == ([], 1)
    with pytest.raises(Refused, match=r"bsc\.price\) in force on 2024-06-20"):
        book.close("bsc", MAY, "2024-06-20")
    assert book.close("bsc", MAY, "2024-06-21") == {"AAAA MHHS": "120.00"}


def test_a_charge_that_waits_only_for_the_clock_says_so(book):
    book.take(run({113: 10}), price(100, "2024-01-01"))
    assert "the first is from 2024-01-01, which the clock has not reached" in waiting(book)[0]
    book.take(as_of="2024-01-01")
    assert (book.owed(), waiting(book)) == (["MHHS-RF AAAA>PAB 2024-05-01 120.00"], [])


def test_a_month_first_closed_with_no_need_of_a_price_later_takes_that_days(book):
    assert book.close("bsc", MAY, "2024-06-20") == {}
    then = price(100)
    book.take(run({113: 10}), then, price(50, "2024-06-21"), as_of="2024-07-01")
    assert book.close("bsc", MAY, "2024-07-02") == {"AAAA MHHS": "120.00"}
    book.take(revised(then, price=1))
    assert book.close("bsc", MAY, "2024-07-03") == {}


def smart_market():
    return [
        price(100),
        run({108: 900, 113: 100}, "SF"),
        run({108: 950, 113: 50}, "SF", supplier="BBBB"),
        run({108: "2849.99", 113: "150.01"}, "SF", supplier="CCCC"),
        run({108: 500}, "SF", supplier="DDDD"),
    ]


@pytest.mark.parametrize(
    ("rulings", "shares"),
    [
        ([], {"BBBB": "-108.01", "DDDD": "-54.00"}),
        ([setting("segments.smart.qualifying.SF", 100)], {"DDDD": "-162.01"}),
        ([setting("mhhs_qualifying", "above_average")], {"BBBB": "-36.00", "CCCC": "-108.01", "DDDD": "-18.00"}),
    ],
)
def test_a_pot_goes_by_total_energy_to_the_suppliers_that_qualify(book, rulings, shares):
    book.take(*smart_market(), *rulings)
    assert book.close("bsc", MAY) == {
        **{"AAAA MHHS": "54.00", "BBBB MHHS": "27.00", "CCCC MHHS": "81.01"},
        **{f"{supplier} MHHS_SHARE": amount for supplier, amount in shares.items()},
    }


def test_a_share_is_explained_by_the_suppliers_own_figures_and_the_totals(book):
    book.take(*smart_market())
    [document] = [each for each in book.documents("bsc", MAY) if each.party == "DDDD"]
    assert book.explain(document.number).splitlines()[1:5] == [
        "  MHHS_SHARE  _A smart SF  -£54.00  Annex S-1 3.6.5",
        "    MHHS charges in the smart segment of GSP Group _A at SF: £162.01",
        "    Qualifies: 100% Accurate, which is at least 95%",
        "    Share: 500 of the qualifying Suppliers' 1,500 MWh = £54.00",
    ]


def test_a_pot_for_which_nobody_qualifies_stays_with_the_board_until_somebody_does(book):
    book.take(price(100), run({100: 90, 104: 10}))
    assert book.close("bsc", MAY) == {"AAAA MHHS": "120.00"}
    board = book.liabilities()["PAB"].position
    assert board.credits_minor == 12000
    assert "2024-05 _A unmetered RF £120.00" in board.note
    book.take(run({100: 1}, supplier="BBBB"))
    assert "PAB" not in book.liabilities()
    assert book.close("bsc", MAY, "2024-06-20")["BBBB MHHS_SHARE"] == "-120.00"


def test_a_charge_that_the_close_leaves_alone_still_reads_true(book):
    book.take(price(100), run({113: 10}), as_of="2024-05-31")
    [invoice] = book.documents("bsc", MAY, "2024-06-20")
    with book.ledger.read() as view:
        assert "£100.00, in force when this was calculated" in render(view, invoice, "csv").decode()
