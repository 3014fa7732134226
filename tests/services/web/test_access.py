import re
from html import unescape

from services.access import tokens
from tests.services.web.market import HOSTILE, OWN_FORM, words

OPEN, READERS, OPERATOR = {None, "feed", "party", "operator"}, {"party", "operator"}, {"operator"}
# Every route: an address on it that is LP1's, and who may have it.
ROUTES = {
    "GET /static/{name}": ("/static/pages.css", OPEN),
    "GET /sign-in": ("/sign-in", OPEN),
    "POST /sign-in": ("/sign-in", OPEN),
    "POST /sign-out": ("/sign-out", OPEN),
    "GET /": ("/", READERS),
    "GET /party": ("/party?id=LP1", READERS),
    "GET /deadlines": ("/deadlines?party=LP1", READERS),
    "GET /charges": ("/charges?party=LP1", READERS),
    "GET /charges/{id}": ("/charges/{charge}", READERS),
    "GET /documents": ("/documents?party=LP1", READERS),
    "GET /documents/{number}": ("/documents/CMA-000002", READERS),
    "GET /documents/{number}/{form}": ("/documents/CMA-000002/csv", READERS),
    "GET /schemes/{name}/statement": ("/schemes/cma/statement?party=LP1", READERS),
    "GET /schemes/{name}": ("/schemes/cma?party=LP1", READERS),
    "GET /schemes/{name}/parties": ("/schemes/cma/parties", READERS),
    "GET /operations": ("/operations", OPERATOR),
    "GET /operations/refused": ("/operations/refused", OPERATOR),
    "GET /operations/waiting": ("/operations/waiting", OPERATOR),
    "POST /operations/preview": ("/operations/preview", OPERATOR),
}


def ask(site, client, route, **options):
    method, address = route.split()[0], ROUTES[route][0].format(charge=site.book.charges(party="LP1")[0].id)
    form = {"token": site.token("operator"), "scheme": "cma", "close": "2024-25-Q1"} if method == "POST" else None
    return client.request(method, address, data=form, **options)


def crawl(client):
    """Every page that links lead to."""
    found, waiting = {}, ["/"]
    while waiting:
        if (address := waiting.pop()) not in found:
            found[address] = response = client.get(address, follow_redirects=True)
            assert response.status_code == 200, address
            if response.headers["content-type"].startswith("text/html"):
                waiting += map(unescape, re.findall(r'<a [^>]*href="(/[^"]*)"', response.text))
    return {address: each.text for address, each in found.items() if "html" in each.headers["content-type"]}


def test_a_party_cannot_ask_for_another_by_name_or_by_id(site):
    other = site.visitor("party", HOSTILE)
    for route, (address, allowed) in ROUTES.items():
        if allowed == READERS:
            response = ask(site, other, route, follow_redirects=True)
            by_id = "{" in route and "{name}" not in route
            assert response.status_code == (403 if "LP1" in address else 404 if by_id else 200), route
            assert not re.search(r"LP1|Brae|S7|£20|£15\.", response.text), route


def test_no_page_of_a_party_shows_another_even_after_the_operator_has_seen_it(site):
    everything = crawl(site.visitor())
    own = crawl(site.visitor("party", "LP1"))
    assert {"/party", "/charges", "/deadlines", "/documents/CMA-000002", "/schemes/cma/parties"} <= set(own)
    for trace in ("alert", "S8", "CMA-000001", "£150.00"):
        assert any(trace in text for text in everything.values())
        assert [address for address, text in own.items() if trace in text] == []


def test_users_text_is_never_markup_and_nothing_comes_from_another_host(site):
    site.book.offer("<script>not json</script>")
    found = crawl(site.visitor())
    assert sum("&lt;script&gt;" in text for text in found.values()) >= 8
    for text in found.values():
        assert re.findall(r"<script[^>]*>|<img [^>]*onerror", text) == ['<script src="/static/live.js" defer>']
        assert not re.search(r'(src|href|action)="(?!/[^/]|/"|#)| style=', text)


def test_signing_in_keeps_the_token_from_scripts_and_returns_to_the_page_asked_for(site):
    client = site.stranger(headers=OWN_FORM)
    form = client.get(client.get("/party?id=LP1").headers["location"])
    then = unescape(re.search(r'name="then" value="([^"]*)"', form.text)[1])
    response = client.post("/sign-in", data={"token": f" {site.token('operator')}\n", "then": then})
    assert response.headers["location"] == "/party?id=LP1"
    assert re.fullmatch(r"chargebook=cb_\S+; HttpOnly; Path=/; SameSite=lax", response.headers["set-cookie"])
    assert "Brae Water Ltd" in words(client.get("/party?id=LP1"))
    client.post("/sign-out")
    assert client.get("/party?id=LP1").status_code == 303


def test_the_cookie_is_secure_behind_a_proxy_that_ends_tls(site):
    form = {"token": site.token("operator")}
    response = site.stranger().post("/sign-in", data=form, headers={"Origin": "https://testserver"})
    assert "Secure" in response.headers["set-cookie"]


def test_signing_in_never_leads_to_another_host(site):
    client, token = site.stranger(headers=OWN_FORM), site.token("operator")
    for then in ("//other.example", "/\\other.example", "https://other.example", "/\t/other.example", "/\r\nX: y"):
        assert client.post("/sign-in", data={"token": token, "then": then}).headers["location"] == "/"


def test_a_wrong_token_or_a_feeds_is_told_why_and_gets_no_cookie(site):
    for token, why in (("cb_wrong", "unknown"), ("", "unknown"), (site.token("feed"), "only posts events")):
        response = site.stranger(headers=OWN_FORM).post("/sign-in", data={"token": token})
        assert why in words(response, 403)
        assert "set-cookie" not in response.headers


def test_revoking_a_token_ends_its_session(site):
    client = site.stranger(cookies={"chargebook": site.token("operator", name="leaver")})
    assert client.get("/").status_code == 200
    tokens.revoke(site.book.ledger, "leaver")
    assert client.get("/").headers["location"] == "/sign-in"


def test_no_form_is_taken_from_another_site(site):
    client = site.stranger(cookies={"chargebook": site.token("operator")})
    for route in (each for each in ROUTES if each.startswith("POST")):
        for headers in (
            {},
            {"Origin": "null"},
            {"Origin": "http://other.example"},
            {"Origin": "http://testserver:8001"},
            {"Sec-Fetch-Site": "same-site"},
            {"Sec-Fetch-Site": "cross-site", "Origin": "http://testserver"},
        ):
            response = ask(site, client, route, headers=headers)
            assert "not sent from" in words(response, 403)
            assert "set-cookie" not in response.headers


def test_the_cookie_does_not_open_the_api(site):
    assert site.visitor().get("/v1/charges").status_code == 401
