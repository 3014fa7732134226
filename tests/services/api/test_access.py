"""Every route of the service, pages included, as each role and with no token."""

from functools import cache

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from services.access import tokens
from services.access.callers import Role
from services.api.app import create_app, probe_app
from services.api.context import Service
from tests.services.web.test_access import ROUTES as PAGES
from tests.support.driver import event
from tests.support.http import bearer, new_spid

OPERATOR = {"operator"}
SENDERS, READERS = OPERATOR | {"feed"}, OPERATOR | {"party"}
HOLDERS = SENDERS | READERS
OPEN = HOLDERS | {None}

# Every route: an address on it that is LP1's or the feed's, and who may have it.
ROUTES = {
    "GET /healthz": ("/healthz", OPEN),
    "GET /readyz": ("/readyz", OPEN),
    "GET /metrics": ("/metrics", OPERATOR),
    "GET /openapi.json": ("/openapi.json", HOLDERS),
    "GET /asyncapi.json": ("/asyncapi.json", HOLDERS),
    "GET /v1/schemas/{type}": ("/v1/schemas/T002.0", HOLDERS),
    "GET /v1/status": ("/v1/status", OPERATOR),
    "POST /v1/events": ("/v1/events", SENDERS),
    "GET /v1/events/{id:path}": ("/v1/events/sent", SENDERS),
    "GET /v1/refusals": ("/v1/refusals", OPERATOR),
    "GET /v1/waiting": ("/v1/waiting", OPERATOR),
    "GET /v1/charges": ("/v1/charges?party=LP1", READERS),
    "GET /v1/liabilities": ("/v1/liabilities?party=LP1", READERS),
    "GET /v1/deadlines": ("/v1/deadlines?party=LP1", READERS),
    "GET /v1/performance/{scheme}/{period}": ("/v1/performance/cma/2024-05?party=LP1", READERS),
    "GET /v1/explanations/{id}": ("/v1/explanations/{charge}", READERS),
    "POST /v1/closes": ("/v1/closes", OPERATOR),
    "GET /v1/documents": ("/v1/documents?party=LP1", READERS),
    "GET /v1/documents/{number}": ("/v1/documents/CMA-000002", READERS),
    "GET /v1/documents/{number}/{form}": ("/v1/documents/CMA-000002/csv", READERS),
    "GET /v1/statements/{scheme}/{party:path}": ("/v1/statements/cma/LP1", READERS),
    "GET /v1/queries": ("/v1/queries?party=LP1", READERS),
    **PAGES,
}
QUARTER = {"scheme": "cma", "period": "2024-25-Q1"}
SENT = new_spid("SPID-OF-LP1") | {"id": "sent"}


@pytest.fixture
def ask(book):
    """Asks for a route's address as a role, or as the other party, LP0. The token is both header and cookie."""
    client = TestClient(create_app(Service(book.ledger)), follow_redirects=False)

    @cache
    def token(who):
        party = {"party": "LP1", "LP0": "LP0"}.get(who)
        return tokens.create(book.ledger, Role.PARTY if party else Role(who), party)[0]

    client.post("/v1/events", json=[SENT], headers=bearer(token("feed")))
    book.take(new_spid("S0", "LP0"), new_spid("OPEN-FOR-LP1", at="2024-06-28T10:00:00"))
    book.take(*(event("cma.settlement", party=each, period="2024-25-Q1", amount=10**6) for each in ("LP0", "LP1")))
    book.documents(**QUARTER, on="2024-07-05")
    book.take(event("query", scheme="cma", party="LP1", document="CMA-000002", date="2024-07-08", reason="Why"))
    charge = book.charges(party="LP1")[0].id
    bodies = {
        "/v1/events": {"json": [SENT]},
        "/v1/closes": {"json": QUARTER},
        "/sign-in": {"data": {"token": token("operator")}},
        "/operations/preview": {"data": {"scheme": "cma", "close": "2024-25-Q1"}},
    }

    def request(route, who, address=None):
        method, path = route.split()
        headers = {"Sec-Fetch-Site": "same-origin"}
        if who:
            secret = token(who) if who != "forger" else "cb_" + "a" * 43
            headers |= bearer(secret) | {"Cookie": f"chargebook={secret}"}
        client.cookies.clear()
        address = (address or ROUTES[route][0]).format(charge=charge)
        return client.request(method, address, headers=headers, **bodies.get(path, {}) if method == "POST" else {})

    return request


def routes_of(app):
    """A mount or a socket has no methods, and is listed under *."""
    return {f"{method} {each.path}" for each in iter_route_contexts(app.routes) for method in each.methods or "*"}


def test_every_route_is_listed_here(book):
    assert routes_of(create_app(Service(book.ledger))) == set(ROUTES)
    assert routes_of(probe_app(Service(book.ledger))) == {"GET /healthz", "GET /readyz", "GET /metrics"}


def test_only_the_probes_and_signing_in_are_open():
    paths = {route.split()[1] for route, (_, allowed) in ROUTES.items() if None in allowed}
    assert paths == {"/healthz", "/readyz", "/sign-in", "/sign-out", "/static/{name}"}


@pytest.mark.parametrize("who", [None, "forger", "feed", "party", "operator"])
def test_each_role_gets_its_routes_and_no_others(ask, who):
    role = None if who == "forger" else who
    for route, (_, allowed) in ROUTES.items():
        answer = ask(route, who)
        turned_away = answer.headers.get("location", "").startswith("/sign-in") and route != "POST /sign-out"
        assert route not in PAGES or "default-src 'none'" in answer.headers["content-security-policy"]
        if role in allowed:
            assert answer.status_code in (200, 303) and not turned_away, (route, answer.text)
        elif role:
            assert answer.status_code == 403, route
        else:
            assert turned_away if route in PAGES else answer.status_code == 401, route


def test_a_party_gets_nothing_of_another_by_name_by_id_or_by_default(ask):
    for route, (address, allowed) in ROUTES.items():
        if allowed == READERS:
            by_name, by_id = "LP1" in address, "{charge}" in address or "CMA-" in address
            answer = ask(route, "LP0")
            assert answer.status_code in ((403,) if by_name else (404,) if by_id else (200, 303)), route
            unfiltered = ask(route, "LP0", address.partition("?")[0])
            assert "LP1" not in answer.text + unfiltered.text, route
            if route not in PAGES:
                assert "LP1" in ask(route, "operator", address.partition("?")[0]).text, route


def test_an_id_of_another_party_looks_like_one_that_does_not_exist(ask):
    for path in ("/v1/explanations/", "/v1/documents/"):
        real, unreal = (ask("GET /", "LP0", path + number).text for number in ("CMA-000002", "CMA-000009"))
        assert real.replace("000002", "000009") == unreal
