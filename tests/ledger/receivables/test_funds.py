from datetime import date

import pytest

from ledger.core.errors import Refused
from ledger.receivables.funds import funds
from ledger.receivables.recording import pay_out
from tests.support.driver import voided
from tests.support.fees import FEES, fee, payment, payout, setting, sums

ON = date(2024, 7, 31)


def payable(market):
    with market.ledger.read() as view:
        found = funds(view.books(FEES), ON)
    return {f"{claim.party} {fund.name}": claim.payable_minor / 100 for fund in found for claim in fund.claims}


def test_a_shortfall_falls_on_each_group_and_then_on_its_creditors_in_proportion(market):
    market.take(fee(200, to="Y"), fee(100), fee(100, group="south"))
    market.bill()
    assert payable(market) == {"Y north": 0, "Z north": 0, "Z south": 0}
    market.take(payment(120, "2024-07-01"))
    assert payable(market) == {"Y north": 60, "Z north": 30, "Z south": 30}


def test_one_groups_money_never_pays_anothers_creditors(market):
    market.take(fee(100, to="Y"), fee(100, party="B", group="south"), payment(500, "2024-07-01"))
    market.bill()
    assert payable(market) == {"Y north": 100, "Z south": 0}


def test_vat_that_was_collected_is_not_paid_out(market):
    market.take(fee(100), setting("vat_rate", 20), payment(60, "2024-07-01"))
    market.bill()
    assert payable(market) == {"Z north": 50}


def test_vat_is_given_back_only_once_it_was_collected(market):
    market.take(charged := fee(100), setting("vat_rate", 20))
    market.bill()
    market.take(voided(charged))
    market.bill(on="2024-06-21")
    assert payable(market) == {"A ": 0, "A north": 0, "Z north": 0}
    market.take(payment(120, "2024-07-01"))
    assert payable(market) == {"A ": 20, "A north": 50, "Z north": 50}


def test_a_set_off_against_an_empty_fund_is_not_paid_out_as_cash(market):
    market.take(fee(100), fee(40, party="B", to="A", group="south"), payment(60, "2024-07-01"))
    market.bill()
    assert payable(market) == {"Z north": 60}
    market.take(payment(40, "2024-07-02", party="B"))
    assert payable(market) == {"Z north": 100}


def test_recorded_payouts_are_not_made_twice(market):
    market.take(fee(100), payment(30, "2024-07-01"))
    market.bill()
    pay_out(market.ledger, "fees", date(2024, 7, 2))
    pay_out(market.ledger, "fees", date(2024, 7, 2))
    assert sums(market, "Z", "2024-07-31", "credit") == ("70.00",)
    with pytest.raises(Refused, match="count again"):
        pay_out(market.ledger, "fees", date(2024, 7, 1))
    market.take(payment(70, "2024-07-10"))
    assert payable(market) == {"Z north": 70}
    pay_out(market.ledger, "fees", ON)
    assert payable(market) == {}
    assert all(each.invoiced_minor == each.paid_minor for each in market.liabilities().values())


def test_a_payout_that_names_no_fund_comes_off_each_in_proportion(market):
    market.take(fee(300), fee(100, group="south"), payment(400, "2024-07-01"), payout(200, "2024-07-02"))
    market.bill()
    assert payable(market) == {"Z north": 150, "Z south": 50}
