import re
from datetime import timedelta

from services.formats import to_json
from services.stream.broker import EVENTS
from tests.ledger.schemes.cma.market import meter, settlement
from tests.services.web.market import HOSTILE, HOSTILE_NAME, Site, late_read, new_supply_point, opening, walk, words
from tests.support.driver import event, voided
from tests.support.http import reason


def test_the_market_shows_each_party_against_its_cap_largest_first(site):
    text = words(site.visitor().get("/"))
    assert re.search(r"£25\.00 after caps.*Brae Water Ltd LP1 £20\.00 £15\.00 .* £20\.00 of £15\.00, capped", text)
    assert text.index("Brae") < text.index(HOSTILE_NAME) < text.index("£10.00 of £150.00")


def test_the_market_moves_with_the_ledger(site):
    client = site.visitor()
    assert "£10.00 of £150.00" in words(client.get("/"))
    site.book.take(late := late_read(HOSTILE, "M4"))
    assert "£20.00 of £150.00" in words(client.get("/"))
    site.book.take(voided(late))
    assert "£10.00 of £150.00" in words(client.get("/"))


def test_a_partys_page_has_its_trend_deadlines_charges_and_documents(any_book):
    any_book.take(*opening())
    any_book.close("cma", "2024-25-Q1")
    any_book.take(new_supply_point("LP1", "S7"))
    text = words(Site(any_book).visitor("party", "LP1").get("/", follow_redirects=True))
    assert "May 2024, R9A: £10.00 June 2024, R9A: £10.00" in text
    assert "SPID S7 R1A Mon 8 Jul 2024 17:59 BST £25.00" in text
    assert re.search(r"3 Jun 2024 R9A .* £10\.00 .* 22 May 2024 R9A", text)
    assert re.search(r"CMA-000002 Invoice 2024-25-Q1 17 Jun 2026 .*£15\.00", text)


def test_a_charge_and_a_document_show_their_working(site):
    client = site.visitor("party", "LP1")
    assert "14 Business Days, 10 allowed" in words(client.get(f"/charges/{site.book.charges(party='LP1')[0].id}"))
    assert "of QR £10,000.00 = £15.00, which applies" in words(client.get("/documents/cma-000002"))


def test_a_scheme_opens_on_its_latest_period_with_results(site):
    assert re.search(r"CMA 2024-25-Q1 .* R9A .* LP1 0\.00 2 2 20\.00", words(site.visitor().get("/schemes/cma")))


def test_an_empty_ledger_says_what_would_fill_each_page(book):
    client = Site(book).visitor()
    for address, said in {
        "/": "chargebook ingest",
        "/party?id=LP9": "LP9 owes nothing",
        "/charges": "No charges stand",
        "/deadlines": "Nothing falls due",
        "/documents": "issued when a period closes",
        "/operations": "Nothing has been refused",
        **{f"/schemes/{scheme.name}": "Nothing has been measured" for scheme in book.ledger.schemes},
    }.items():
        assert said in words(client.get(address))


def test_long_lists_come_in_pages_with_nothing_lost_or_repeated(any_book):
    names = [f"P{n:03}" for n in range(101)]
    any_book.take(*(each for n in names for each in (meter(n), late_read(n, n), settlement(n, 1, "100000"))))
    any_book.close("cma", "2024-25-Q1")
    any_book.take(*(new_supply_point("LP1", n) for n in names), *(late_read("LP1", f"U{n}") for n in names))
    any_book.offer(*(event(f"bad.{n}") for n in names))
    client = Site(any_book).visitor()
    for address, row in {
        "/charges?scheme=cma&period=2024-25-Q1": r"(P\d+) to CMA",
        "/documents": r"Invoice (P\d+)",
        "/deadlines?within=8": r"SPID (P\d+)",
        "/schemes/cma?period=2024-05": r"read (P\d+)",
        "/schemes/cma/parties": r"(P\d+) £",
        "/operations/refused": r'"bad\.(P\d+)"}',
        "/operations/waiting": r"U(P\d+)",
    }.items():
        pages = [re.findall(row, words(page)) for page in walk(client, address)]
        assert len(pages) >= 3, address
        assert sorted(name for page in pages for name in page) == names, address


def test_a_bad_address_gets_a_page_that_says_why(any_book):
    client = Site(any_book).visitor()
    for address, status, why in (
        ("/schemes/cna", 404, "cma"),
        ("/schemes/cma?period=May", 400, "not a month"),
        ("/charges/nothing", 404, "No charge or document"),
        ("/charges?start=soon", 400, "not a place"),
        ("/documents?start=99999999999999999999", 400, "Start"),
        ("/deadlines?within=-1", 400, "Within"),
        ("/schemes/cma/statement", 400, "Name a party"),
        ("/party", 400, "Name a party"),
        ("/static/templates", 404, "no file"),
    ):
        assert why in words(client.get(address), status)
    for address in ("/party?id=%00", "/charges?party=%ff%00&period=%25", "/documents/%00", "/party?id=a%09b"):
        assert client.get(address).status_code in (200, 400, 404)


def test_operations_shows_the_consumers_lag(book, redis, redis_url):
    for _ in range(3):
        redis.xadd(EVENTS, {"event": to_json(meter())})
    assert "Consumer lag 3 events" in words(Site(book, redis_url).visitor().get("/operations"))


def test_operations_still_opens_when_redis_is_down(book, tmp_path):
    assert "Redis is not answering" in words(Site(book, f"unix://{tmp_path}/gone.sock").visitor().get("/operations"))


def test_a_preview_names_what_the_close_lacks_then_shows_its_documents_and_writes_nothing(book):
    book.take(meter(), late_read("LP1"), late_read("LP1", "unknown"))
    client = Site(book).visitor()
    form = {"scheme": "cma", "close": re.search(r'value="([^"]*)" selected', client.get("/operations").text)[1]}
    text = words(client.post("/operations/preview", data=form))
    assert "What it still lacks LP1 has CMA charges and no QR (cma.settlement) for 2024-25-Q1" in text
    assert "Not counted: 1 event" in text
    book.take(settlement("LP1", 1, "5000"))
    before = book.status()
    text = words(client.post("/operations/preview", data=form))
    assert re.search(r"To invoice £7\.50 .* chargebook close cma 2024-25-Q1 .* LP1 Invoice .* which applies", text)
    assert book.status() == before


def test_a_party_sees_what_is_overdue_and_downloads_its_papers(site):
    client = site.visitor("party", "LP1")
    site.book.now += timedelta(days=90)
    site.book.take(event("payment", scheme="cma", party="LP1", amount="4", date="2026-06-20"))
    assert re.search(r"Paid £4\.00 Unpaid invoices £11\.00 .* £11\.00 is overdue", words(client.get("/party")))
    assert client.get("/schemes/cma/statement").content.startswith(b"%PDF")
    file = client.get("/documents/cma-000002/json")
    assert file.headers["content-disposition"] == 'attachment; filename="CMA-000002.json"'
    assert file.json()["total"] == "15.00"
    assert "not as 'exe'" in words(client.get("/documents/CMA-000002/exe"), 400)


def test_an_address_with_no_route_is_a_page_for_a_browser_and_an_error_for_a_program(site):
    client, browser = site.stranger(), {"Accept": "text/html"}
    assert "no page at this address" in words(client.get("/nothing", headers=browser), 404)
    for answer in (client.get("/nothing"), client.get("/v1/nothing", headers=browser)):
        assert "/openapi.json" in reason(answer, 404)


def test_a_party_is_found_by_part_of_its_name_or_id_by_those_who_may_see_it(site):
    for text in ("brae", "lp1"):
        assert words(site.visitor().get("/party", params={"id": text})).endswith("are like it. Brae Water Ltd LP1")
    assert "Brae" not in words(site.visitor("party", "LP").get("/party"))


def test_a_listed_charge_says_what_it_is_for_even_once_corrected(site):
    site.book.take(late := late_read("LP1", "M4"))
    site.book.take(voided(late))
    site.book.take(late | {"revision": 3})
    assert re.findall(r"C read of meter (M\d)", words(site.visitor().get("/charges?party=LP1"))).count("M4") == 1
