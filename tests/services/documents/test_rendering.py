import csv
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from services.documents import render
from tests.ledger.schemes.stpis import network as net
from tests.support.driver import event, parameter, revised
from tests.support.fees import fee, payment, setting

NAME = "=Société d'Électricité de Łódź & Tŷ Dŵr <b>Ltd</b> 電 " + "Llanfair" * 12
FEES = [fee(n, group="@north") for n in range(1, 81)]


@pytest.fixture
def invoice(market):
    party = event("party", party="A", name=NAME, address="+44 Road\nCaerdydd", vat_number="-1")
    market.take(*FEES, fee("777.77", party="RIVAL"), party, setting("vat_rate", 20))
    return market.bill()["A"]


def rendered(market, document, form):
    with market.ledger.read() as view:
        return render(view, document, form)


def test_the_pdf_says_everything_over_several_numbered_pages(market, invoice):
    pages = [page.extract_text() for page in PdfReader(io.BytesIO(rendered(market, invoice, "pdf"))).pages]
    assert len(pages) > 3
    first = " ".join(pages[0].split())
    for words in ("FEES-000001", "Łódź & Tŷ Dŵr <b>Ltd</b> [U+96FB]", "5 Jul 2024", "Fees 2", "£648.00", "£3,888.00"):
        assert words in first
    for number, page in enumerate(pages, 1):
        assert re.search(rf"Page {number}\b", page)
        assert f"of {len(pages)}" in page
        assert invoice.chain_head in page
    assert all("PAYER TO PAYEE" in page for page in pages[1:])
    assert all(charge.id in "".join(pages) for charge in market.charges(party="A"))


def first_page(market, document):
    return " ".join(PdfReader(io.BytesIO(rendered(market, document, "pdf"))).pages[0].extract_text().split())


def test_the_first_page_gives_the_sum_however_many_lines_there_are(market):
    market.take(*(fee(10, group=f"group {n}") for n in range(40)))
    assert "Invoice £400.00 Fees Amount due (GBP)" in first_page(market, market.bill()["A"])


def test_a_credit_note_names_the_invoice_that_it_corrects(market, invoice):
    market.take(revised(FEES[9], amount="5"))
    page = first_page(market, market.bill()["A"])
    assert f"Follows {invoice.number}" in page
    assert "Total of the lines -£5.00 VAT added -£1.00 Credit to you (GBP) £6.00" in page


def test_vat_that_a_credit_includes_is_stated_and_not_added(market):
    market.take(fee(120), setting("vat_rate", 20))
    page = first_page(market, market.bill()["Z"])
    assert "Credit to you (GBP) £120.00" in page
    assert "hold -£20.00 of VAT in all" in page


def test_the_tax_on_australian_dollars_is_gst(market, invoice):
    page = first_page(market, invoice.model_copy(update={"currency": "AUD"}))
    assert "GST added $648.00" in page
    assert "VAT" not in page


def test_no_text_runs_off_the_page(market, invoice):
    from services.documents.paper import STRONG, Cell, _wrap, pdfmetrics

    rendered(market, invoice, "pdf")
    wrapped = list(_wrap(Cell(NAME, 0, 120, STRONG)))
    assert max(pdfmetrics.stringWidth(line, STRONG.font, STRONG.size) for line in wrapped) <= 120
    assert "".join(wrapped).count("Llanfair") == 12


def test_the_csv_adds_up_and_its_text_stays_text(market, invoice):
    rows = list(csv.DictReader(io.StringIO(rendered(market, invoice, "csv").decode("utf-8-sig"))))
    said = {row["item"]: row["text"] or row["amount"] for row in rows if row["record"] in ("heading", "total")}
    assert (said["party_name"], said["party_vat_number"], said["payable"]) == (f"'{NAME}", "'-1", "3888.00")
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    for record in ("line", "charge"):
        assert sum(Decimal(row["amount"]) for row in rows if row["record"] == record) == 3240


def test_the_workbook_holds_no_formula(market, invoice):
    cells = [cell for row in load_workbook(io.BytesIO(rendered(market, invoice, "xlsx"))).active for cell in row]
    assert {cell.data_type for cell in cells if cell.value in (NAME, "@north", "-1")} == {"s"}
    assert 3888 in [cell.value for cell in cells]


def test_the_json_holds_the_partys_own_charges_and_no_others(market, invoice):
    text = rendered(market, invoice, "json").decode()
    whole = json.loads(text)
    assert (whole["total"], whole["vat"], whole["due_date"], len(whole["backing"])) == (
        "3240.00",
        "648.00",
        "2024-07-05",
        80,
    )
    assert "RIVAL" not in text
    assert "777.77" not in text


def test_files_made_again_are_the_same_bytes_whatever_has_happened_since(market, invoice):
    forms = ("pdf", "csv", "json")
    first = [rendered(market, invoice, form) for form in forms]
    market.take(revised(FEES[0], amount="9"), event("party", party="A", name="New"), payment(5, "2024-07-01"))
    market.take(setting("vat_rate", 5))
    market.bill()
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(lambda form: rendered(market, invoice, form), forms * 2)) == first * 2


def network_year(book, target, *more):
    terms = net.determination({"saidi.urban": target}, rates={"saidi.urban": "0.1"})
    book.take(net.network(), net.customers(), terms, net.revenue(), *more)
    book.take(parameter("stpis", "revenue_lines_owed", False))
    return {each.party: each for each in book.documents("stpis", net.YEAR)}


def test_a_customer_hears_from_its_network_and_a_reward_is_not_cash(book):
    named = event("party", party="NET", name="Harbour Energy", address="1 Quay Street")
    issued = network_year(book, 10, named, net.outage("2024-08-01", 750, "A B"))
    customer, own = first_page(book, issued["A"]), first_page(book, issued["NET"])
    assert "Harbour Energy A 1 Quay Street" in customer and "Credit to you (AUD)" in customer
    assert "Credit to you" not in own and re.search(r"Amount due \(AUD\) \S*160.00", own)
    assert re.search(r"not paid in cash: it raises your allowed revenue by \S*8,500.00", own)
    assert re.search(r"The rest, \S*160.00, is payable by you in cash", own)


def test_a_penalty_asks_for_no_payment(book):
    page = first_page(book, network_year(book, 0, net.outage("2024-08-01", 100, 10))["NET"])
    assert re.search(r"lowers your allowed revenue by \S*1,000.00", page)
    assert "Allowed revenue lowered, not a payment" in page
    assert not re.search("Amount due|Pay in full|DUE DATE", page)
