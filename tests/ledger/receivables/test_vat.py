from tests.support.driver import revised, voided
from tests.support.fees import fee, setting, sums


def test_vat_is_added_to_charges_and_included_in_credits(market):
    market.take(fee(120), setting("vat_rate", 20))
    invoice, credit = market.bill().values()
    assert (invoice.total_minor, invoice.added_vat_minor, invoice.payable_minor) == (12_000, 2400, 14_400)
    assert (credit.total_minor, credit.included_vat_minor, credit.payable_minor) == (-12_000, -2000, -12_000)
    assert sums(market, "A", "2024-06-20") == ("144.00", "0.00")
    assert market.liabilities()["A"].invoiced_minor == 14_400
    assert market.bill() == {}


def test_a_new_rate_changes_no_issued_document_and_makes_no_difference(market):
    market.take(fee(100))
    market.bill()
    market.take(setting("vat_rate", 20))
    assert market.bill() == {}
    assert sums(market, "A", "2024-06-20") == ("100.00", "0.00")


def test_vat_is_given_back_as_it_was_charged(market):
    market.take(charged := fee(100), setting("vat_rate", 20), setting("vat_rate", 5, "2024-07-01"))
    market.bill()
    market.take(less := revised(charged, amount="60"))
    [line] = market.bill(on="2024-07-02")["A"].lines
    assert (line.vat_minor, line.vat_basis) == (-800, "as on FEES-000001")
    market.take(more := revised(less, amount="160"))
    assert market.bill(on="2024-07-03")["A"].added_vat_minor == 500
    market.take(voided(more))
    assert market.bill(on="2024-07-04")["A"].added_vat_minor == -1700
    assert market.liabilities().keys() == set()


def test_a_document_that_vat_turns_into_a_debt_is_an_invoice(market):
    market.take(fee(100), fee(110, party="B", to="A"), setting("vat_rate", 20))
    document = market.bill()["A"]
    assert (document.total_minor, document.payable_minor, document.kind) == (-1000, 1000, "invoice")
