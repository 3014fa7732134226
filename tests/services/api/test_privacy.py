"""All that a party can read in each sample market, searched for what belongs to the others."""

import re
from io import BytesIO
from urllib.parse import quote

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from ledger.schemes import installed
from services.documents import MEDIA_TYPES
from tests.services.web.market import Site, words
from tests.support.http import all_items, client_for

LISTS = ("charges", "liabilities", "deadlines", "documents", "queries")


def text_of(response):
    content = response.raise_for_status().content
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if content.startswith(b"PK"):
        return " ".join(str(cell) for sheet in load_workbook(BytesIO(content)) for row in sheet.values for cell in row)
    return words(response) if "html" in response.headers["content-type"] else response.text


def all_it_reads(market, scheme, party):
    """Its lists, and every word and figure that they lead to: one charge of each measure, and its first document."""
    api, pages = client_for(market.ledger, "party", party), Site(market).visitor("party", party)
    lists = {name: all_items(api, f"/v1/{name}", scheme=scheme) for name in LISTS}
    paths = [f"explanations/{each['id']}" for each in {each["measure"]: each for each in lists["charges"]}.values()]
    paths += [f"statements/{scheme}/{quote(party)}?format={form}" for form in ("json", "pdf")]
    paths += [f"documents/{lists['documents'][0]['number']}/{form}" for form in MEDIA_TYPES]
    addresses = ["/party", "/deadlines", f"/schemes/{scheme}", f"/schemes/{scheme}/parties"]
    for each in lists["documents"]:
        paths += [f"explanations/{each['number']}", f"performance/{scheme}/{each['period']}"]
        addresses += [f"/documents/{each['number']}", f"/schemes/{scheme}?period={each['period']}"]
    answers = [*(api.get(f"/v1/{path}") for path in paths), *map(pages.get, addresses)]
    text = re.sub(r"(?<=\d),(?=\d{3})", "", " ".join([str(lists), *map(text_of, answers)]))
    return lists, set(re.findall(r"\d+\.\d+|\w+", text))


def figures(liabilities, documents):
    """A round sum may be anybody's, so only those with odd pence are looked for."""
    amounts = {each[name] for each in liabilities for name in ("accrued", "after_caps", "credits", "cap", "invoiced")}
    amounts |= {each["total"] for each in documents}
    return {each.lstrip("-") for each in amounts if each and not each.endswith("0")}


@pytest.mark.parametrize("scheme", [each.name for each in installed()])
def test_a_party_reads_no_name_and_no_figure_of_another(market, scheme):
    """Pots are shared among parties. One that pays or is paid a charge may know who is on its other side."""
    operator = client_for(market.ledger, "operator")
    liabilities, documents = (
        all_items(operator, f"/v1/{name}", scheme=scheme) for name in ("liabilities", "documents")
    )
    held = {
        party: figures(*([each for each in found if each["party"] == party] for found in (liabilities, documents)))
        for party in {each["party"] for each in liabilities + documents} - {market.ledger.schemes[scheme].operator}
    }
    billed = sorted({each["party"] for each in documents})
    for party in {*billed[:2], *billed[-2:]}:
        lists, read = all_it_reads(market, scheme, party)
        assert {party, *held[party]} <= read
        known = {party, *(each[side] for each in lists["charges"] for side in ("payer", "payee"))}
        assert not read & (set(held) - known), party
        assert not read & (set().union(*held.values()) - held[party]), party
