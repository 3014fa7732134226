from dataclasses import replace

import pytest

from ledger.core.billing import Bill, Line
from ledger.core.errors import Refused
from ledger.documents import documents
from ledger.documents.backing import backing_sheets
from ledger.receivables.recording import waive
from ledger.store.database import sqlite_url
from tests.support.driver import event, revised, voided
from tests.support.fees import FEES, Market, fee, payment, setting
from tests.support.water import Q1, Q2, first_quarter, second_quarter


def sheet(market, document):
    with market.ledger.read() as view:
        found = backing_sheets(view, [document])[document.number]
    return sorted((each.amount_minor // 100, each.status) for each in found)


def billing_only(tmp_path, amount_minor, **billing):
    def bill(closing, books):
        return Bill([Line("A", "FEE", amount_minor, "Fees 2", [])], [closing.period.label])

    return Market(sqlite_url(tmp_path / "only.db"), replace(FEES, billing=replace(FEES.billing, bill=bill, **billing)))


def test_a_dry_run_gives_the_same_documents_and_writes_nothing(market):
    market.take(fee(100), setting("vat_rate", 20))
    before = market.status()
    rehearsed = market.documents("fees", "2024-05", "2024-06-20", dry_run=True)
    assert market.status() == before
    assert rehearsed == list(market.bill().values())


def test_a_document_keeps_the_names_and_the_head_that_it_was_issued_with(market):
    market.take(fee(100), named := event("party", party="A", name="Acme", address="1 Road", vat_number="GB1"))
    invoice = market.bill()["A"]
    market.take(revised(named, name="Apex"))
    with market.ledger.read() as view:
        assert documents(view, party="A") == [invoice]
    assert (invoice.party_details.name, invoice.issuer_details.name) == ("Acme", "BOARD")
    assert market.sql("SELECT cause FROM batches WHERE hash = ?", invoice.chain_head) == [("close",)]


def test_a_backing_sheet_is_the_journal_as_it_stood_at_the_close(market):
    kept, changed, dropped, forgiven = fee(1), fee(2), fee(3), fee(4)
    market.take(kept, changed, dropped, forgiven, fee(9, party="B"), fee(8, month="2024-06"), payment(1, "2024-05-05"))
    first = market.bill()
    market.take(revised(changed, amount="20"), voided(dropped), fee(5))
    waive(market.ledger, next(each.id for each in market.charges() if each.amount_minor == 400), "Agreed")
    second = market.bill()["A"]
    assert sheet(market, first["A"]) == [(1, "new"), (2, "new"), (3, "new"), (4, "new")]
    assert [amount for amount, _ in sheet(market, first["Z"])] == [-9, -4, -3, -2, -1]
    assert second.backing.follows == first["A"].number
    assert sheet(market, second) == [
        (1, "unchanged"),
        (2, "reversed"),
        (3, "reversed"),
        (4, "waived"),
        (5, "new"),
        (20, "new"),
    ]


def test_a_charge_is_new_in_its_own_quarter_though_the_last_close_knew_of_it(book):
    book.take(*first_quarter(), *second_quarter())
    book.close("cma", Q1)
    [invoice] = book.documents("cma", Q2)
    assert sheet(book, invoice) == [(10, "new")] * 2 + [(10, "unchanged")] * 3


def test_an_invoice_says_how_to_pay_and_threatens_no_interest_on_interest(market):
    market.take(fee(1000), setting("default_interest_rate", 8), setting("payment_details", "Account 12345678"))
    charges, interest = (" ".join(each["A"].terms) for each in (market.bill(), market.bill("2024-06", "2024-07-20")))
    assert "How to pay: Account 12345678" in charges
    assert "How to pay: Account 12345678" in interest
    assert "8% a year" in charges
    assert "8% a year" not in interest


def test_a_credit_note_says_whether_it_is_netted(market):
    market.take(fee(1), fee(1, to="Y"), setting("netting", True, party="Y"))
    issued = market.bill()
    assert "set against your unpaid invoices" in issued["Y"].terms[0]
    assert "do not deduct it" in issued["Z"].terms[0]


def test_a_nil_return_is_issued_once_under_the_schemes_own_title(tmp_path):
    with billing_only(tmp_path, 0, nil_returns=True, title="Yearly return") as market:
        document = market.bill()["A"]
        assert (document.kind, document.title, document.due_date) == ("statement", "Yearly return", None)
        assert market.bill() == {}
        assert market.verify() == []


def test_a_document_too_large_for_the_journal_refuses_the_close(tmp_path):
    with billing_only(tmp_path, 10**15) as market, pytest.raises(Refused, match="more than the journal takes"):
        market.bill()
