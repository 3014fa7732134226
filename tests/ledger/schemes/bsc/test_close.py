from datetime import UTC, date, datetime

import pytest

from ledger.close import unclosed
from ledger.core.billing import Closing
from ledger.core.errors import Refused
from ledger.core.periods import month_named
from tests.ledger.schemes.bsc.market import MAY, funding, group_take, price, registration, run, take
from tests.support.driver import revised, voided


def failing():
    """£2,268.00"""
    return run({18: 9000, 17: 1000})


def inputs(cap_take=1000):
    """A cap take of 1,000 gives AAAA a cap of £289.285714, and it has a quarter of the non half hourly take."""
    takes = take("AAAA", cap_take, 250), take("BBBB", 1_000_000 - cap_take, 750)
    return [*takes, group_take(), funding("GEN1", "0.2"), funding("GEN2", "0.1")]


def reasons(book, month=MAY):
    with pytest.raises(Refused) as refusal:
        book.close("bsc", month)
    return refusal.value.reasons


def test_the_cap_limits_net_liability_and_the_pot_is_shared_to_the_penny(any_book):
    any_book.take(failing(), *inputs())
    assert any_book.close("bsc", MAY) == {
        "AAAA CHARGES": "373.27",  # 289.285714 / (1 − 0.9 × 0.25)
        "AAAA NHH_SHARE": "-83.99",  # A tie for the odd penny of 335.94
        "BBBB NHH_SHARE": "-251.95",
        "GEN1 FUNDING_SHARE": "-24.89",
        "GEN2 FUNDING_SHARE": "-12.44",
    }
    assert any_book.close("bsc", MAY) == {}


def test_charges_above_the_cap_stand_if_the_net_liability_is_within_it(book):
    book.take(failing(), *inputs(cap_take=7000))  # A cap of £2,025, and a net liability of £1,757.70
    assert book.close("bsc", MAY)["AAAA CHARGES"] == "2268.00"


def test_a_cap_and_a_share_are_explained_with_their_numbers(book):
    book.take(failing(), *inputs())
    assert book.explain(book.documents("bsc", MAY)[0].number).splitlines()[1:11] == [
        "  CHARGES  _A  £373.27  Annex S-1 4.1.3",
        "    Charges in GSP Group _A for 2024-05: £2,268.00 (SP08a £2,268.00)",
        "    National cap: £1,275,000.00 × RPI 378.0 (January 2024) / 166.6 (January 2000) = £2,892,857.14 (3.8)",
        "    Group cap: that × 10 / 100 MWh = £289,285.714 (3.7.3)",
        "    Monthly Cap: that × 1,000 / 1,000,000 MWh = £289.285714 (3.7.2)",
        "    Net Liability: £2,268.00 × (1 − 90% × 250 / 1,000 MWh) = £1,757.70",
        "    The cap applies: £2,268.00 × £289.285714 / £1,757.70 = £373.27",
        "  NHH_SHARE  _A  -£83.99  Annex S-1 4.1.13",
        "    Charges after caps in GSP Group _A for 2024-05: £373.27; 90% of that is £335.94",
        "    Share: 250 of 1,000 MWh non half hourly take = £83.99",
    ]


def test_each_group_has_its_own_cap_pot_and_lines_and_mhhs_is_outside_them(book):
    elsewhere = run({18: 900, 17: 100, 113: 1000}, gsp="_B"), take("AAAA", 1, 1, gsp="_B"), group_take(gsp="_B")
    book.take(failing(), *inputs(), *elsewhere, price(100))
    assert [(line.code, line.scope, line.amount_minor) for line in book.documents("bsc", MAY)[0].lines] == [
        ("CHARGES", "_A", 37327),
        ("NHH_SHARE", "_A", -8399),
        ("CHARGES", "_B", 22680),
        ("NHH_SHARE", "_B", -20412),
        ("MHHS", "_B smart RF", 1_200_000),
    ]


def test_liabilities_show_the_capped_figure_as_soon_as_its_inputs_are_there(book):
    book.take(failing(), run({18: 1}, supplier="BBBB"), take("AAAA", 1000, 250))
    before = book.liabilities()["AAAA"].position
    assert (before.after_caps_minor, before.cap_minor) == (226800, None)
    assert before.note == "Not yet capped: 2024-05 _A needs bsc.group_take and every bsc.take"
    book.take(take("BBBB", 999_000, 750))
    assert book.liabilities()["AAAA"].position.note == "Not yet capped: 2024-05 _A needs bsc.group_take"
    book.take(group_take())
    assert book.liabilities()["AAAA"].position == ("AAAA", 226800, 37327, 8399, 28929, "", 226800)


def test_a_close_names_everything_that_is_missing_and_changes_nothing(book):
    book.take(failing(), run({18: 1}, supplier="BBBB"), run({777: 1}, supplier="CCCC"), run({18: 1}, gsp="_B"))
    before = book.status()
    assert reasons(book) == (
        "runs wait for a class to be defined: set classes.777 from 2023-03-28",
        "GSP Group _A has charges and no bsc.group_take for 2024-25",
        "GSP Group _A has no bsc.take for 2024-05 from AAAA, BBBB, CCCC",
        "there are charges in _A and no funding share (bsc.funding) above 0 for 2024-05",
    )
    assert book.status() == before


def test_a_close_without_its_index_also_names_what_the_waiting_charges_will_need(book):
    book.now = datetime(2090, 6, 1, tzinfo=UTC)
    book.take(registration("2090-02", "2090-02"))
    assert reasons(book, "2090-04")[:2] == (
        "the charges of 2090-04 wait for the RPI of January 2090 (bsc.rpi)",
        "GSP Group _A has charges and no bsc.group_take for 2090-91",
    )


def test_a_close_is_refused_where_cap_take_totals_0(book):
    book.take(failing(), take("AAAA", 0, 5), group_take(), funding())
    assert reasons(book) == ("the cap_take of GSP Group _A totals 0 for 2024-05, so no cap can be worked out",)


def test_the_90_per_cent_stays_with_the_board_where_nobody_has_non_half_hourly_take(book):
    book.take(failing(), take("AAAA", 1, 0), group_take(), funding())
    assert book.close("bsc", MAY) == {"AAAA CHARGES": "2268.00", "GEN1 FUNDING_SHARE": "-226.80"}
    assert book.liabilities()["PAB"].position.credits_minor == 204120
    with book.ledger.read() as view:
        scheme = view.schemes["bsc"]
        [kept] = scheme.billing.bill(Closing(month_named(MAY), date(2024, 6, 20)), view.books(scheme)).retained
    assert (kept.party, kept.code, kept.scope, kept.amount_minor) == ("PAB", "NHH_SHARE", "_A", 204120)


def test_a_correction_issues_the_differences_and_a_void_takes_everything_back(book):
    first = failing()
    book.take(first, *inputs())
    book.close("bsc", MAY)
    second = revised(first, volumes={"18": 900, "17": 100})
    book.take(second)
    assert book.close("bsc", MAY) == {
        "AAAA CHARGES": "-146.47",
        "AAAA NHH_SHARE": "32.96",
        "BBBB NHH_SHARE": "98.86",
        "GEN1 FUNDING_SHARE": "9.77",
        "GEN2 FUNDING_SHARE": "4.88",
    }
    book.take(voided(second))
    assert book.close("bsc", MAY) == {
        "AAAA CHARGES": "-226.80",
        "AAAA NHH_SHARE": "51.03",
        "BBBB NHH_SHARE": "153.09",
        "GEN1 FUNDING_SHARE": "15.12",
        "GEN2 FUNDING_SHARE": "7.56",
    }


def test_a_schedule_closes_every_month_from_the_first_charge(book):
    book.take(failing(), *inputs(), as_of="2024-07-10")
    book.close("bsc", MAY)
    assert [period.label for scheme, period, _ in unclosed(book.ledger, 0) if scheme.name == "bsc"] == [
        "2024-06",
        "2024-07",
    ]
