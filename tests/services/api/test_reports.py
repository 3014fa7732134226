from base64 import urlsafe_b64encode
from decimal import Decimal

import pytest

from services.api.limits import LARGEST_PAGE
from tests.support.driver import event, voided
from tests.support.http import all_items, client_for, new_spid, reason

QUARTER = {"scheme": "cma", "period": "2024-25-Q1"}


@pytest.fixture
def client(any_book):
    any_book.take(new_spid("S1", "LP1"), new_spid("S2", "LP2"), as_of="2024-06-30")
    return client_for(any_book.ledger, "operator")


def settlements():
    return [event("cma.settlement", party=each, period="2024-25-Q1", amount=10**6) for each in ("LP1", "LP2")]


def test_the_api_answers_as_the_commands_do(market, cli, monkeypatch):
    monkeypatch.setenv("CHARGEBOOK_DATABASE_URL", market.url)
    client = client_for(market.ledger, "operator")
    for path, command in (("charges", "charges"), ("liabilities", "liabilities"), ("deadlines", "due")):
        printed = cli(command, "--format", "json").json
        assert printed
        assert sorted(all_items(client, f"/v1/{path}", limit=len(printed) // 3 + 1), key=str) == sorted(
            printed, key=str
        )


@pytest.mark.parametrize("path", ["charges", "liabilities", "documents", "performance/cma/2024-05"])
def test_pages_of_one_add_up_to_the_list(any_book, client, path):
    any_book.take(*settlements())
    any_book.documents(**QUARTER)
    whole = client.get(f"/v1/{path}").json()
    assert len(whole["items"]) > 1 and whole["next"] is None
    assert all_items(client, f"/v1/{path}", limit=1) == whole["items"]


def test_a_page_does_not_shift_when_earlier_rows_go(book):
    book.take(first := new_spid("S1", "LP1"), new_spid("S2", "LP2", "2024-06-03T10:00:00"), as_of="2024-06-30")
    client = client_for(book.ledger, "operator")
    cursor = client.get("/v1/charges", params={"limit": 2}).json()["next"]
    book.take(voided(first))
    assert [each["payer"] for each in client.get("/v1/charges", params={"cursor": cursor}).json()["items"]] == [
        "LP2"
    ] * 2


def test_a_close_names_what_it_lacks_then_previews_then_issues_once(any_book, client):
    lacking = client.post("/v1/closes", json=QUARTER)
    assert "no QR" in reason(lacking, 409) and len(lacking.json()["error"]["reasons"]) == 2
    any_book.take(*settlements())
    preview = client.post("/v1/closes", json=QUARTER | {"dry_run": True}).json()["documents"]
    assert "in the body" in reason(client.post("/v1/closes?dry_run=true", json=QUARTER), 422)
    assert "dry_run" in reason(client.post("/v1/closes", json=QUARTER | {"dryrun": True}), 422)
    assert all_items(client, "/v1/documents") == []
    issued = client.post("/v1/closes", json=QUARTER).json()["documents"]
    assert [each["lines"] for each in issued] == [each["lines"] for each in preview] != []
    assert client.post("/v1/closes", json=QUARTER).json()["documents"] == []
    assert client.get(f"/v1/documents/{issued[0]['number']}").json() == issued[0]


def test_a_party_downloads_its_invoice_and_sees_its_payment(any_book, client):
    any_book.take(*settlements())
    invoice = any_book.documents(**QUARTER, on="2024-07-05")[0]
    payment = event("payment", scheme="cma", party="LP1", amount="10.00", date="2024-07-20")
    assert client.post("/v1/events", json=[payment]).json()["accepted"] == 1
    own = client_for(any_book.ledger, "party", "LP1")
    file = own.get(f"/v1/documents/{invoice.number}/pdf")
    assert file.content.startswith(b"%PDF") and f"{invoice.number}.pdf" in file.headers["content-disposition"]
    before, after = (
        own.get("/v1/statements/cma/LP1", params={"on": day}).json() for day in ("2024-07-19", "2024-07-20")
    )
    assert Decimal(before["outstanding"]) * 100 == invoice.total_minor == Decimal(after["outstanding"]) * 100 + 1000
    assert own.get("/v1/statements/cma/LP1", params={"format": "pdf"}).content.startswith(b"%PDF")


def test_wrong_parameters_are_named(client):
    assert "did you mean party" in reason(client.get("/v1/charges", params={"partty": "LP1"}), 422)
    assert "limit: " in reason(client.get("/v1/charges", params={"limit": LARGEST_PAGE + 1}), 422)
    assert "party: control characters" in reason(client.get("/v1/charges", params={"party": "a\0"}), 422)
    assert "unknown scheme" in reason(client.get("/v1/charges", params={"scheme": "cmb"}), 404)
    assert "is not a month" in reason(client.get("/v1/performance/cma/May"), 422)
    reason(client.get("/v1/nothing"), 404)
    reason(client.delete("/v1/charges"), 405)
    for key in (
        b"x",
        b'["2024-05-01","\\u0000"]',
        b'["2024-05-01","\\ud800"]',
        b'["%d"]' % 2**63,
        b"[1,2]",
        b"[" * 9000,
    ):
        for path in ("/v1/charges", "/v1/documents"):
            assert "cursor: " in reason(client.get(path, params={"cursor": urlsafe_b64encode(key).decode()}), 422)
