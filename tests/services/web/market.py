"""Two providers, one of them with a hostile id and name, and a way to read their pages."""

import re
from html import unescape

from fastapi.testclient import TestClient

from services.access import tokens
from services.access.callers import Role
from services.api.app import create_app
from services.api.context import Service
from tests.ledger.schemes.cma.market import meter, read, settlement, transaction
from tests.support.driver import event

HOSTILE = '<script>alert("a/../b")</script>&\''
HOSTILE_NAME = "<script>document.title='run'</script> <img src=x onerror=alert(1)> Água Ltd"
OWN_FORM = {"Sec-Fetch-Site": "same-origin"}


def late_read(lp, name="M1", received="2024-05-22"):
    """It costs £10 under R9A."""
    return read("C", "2024-05-01", received, meter=name, lp=lp)


def opening():
    """LP1 owes £20 against a cap of £15, and the hostile provider £10 against £150. No meter is watched by R10."""
    return [
        event("party", party="LP1", name="Brae Water Ltd"),
        event("party", party=HOSTILE, name=HOSTILE_NAME),
        *(meter(name, domestic=True) for name in ("M1", "M2", "M3", "M4")),
        late_read("LP1", "M1"),
        late_read("LP1", "M2", "2024-06-03"),
        late_read(HOSTILE, "M3"),
        settlement("LP1", 1, "10000"),
        settlement(HOSTILE, 1, "100000"),
    ]


def new_supply_point(lp, spid, sent="2024-07-01"):
    return transaction("T002.0", sent, spid=spid, lp=lp)


class Site:
    def __init__(self, book, redis_url=None):
        self.book, self.app = book, create_app(Service(book.ledger, redis_url))

    def stranger(self, **options):
        return TestClient(self.app, follow_redirects=False, **options)

    def token(self, role, party=None, name=None):
        return tokens.create(self.book.ledger, Role(role), party, name)[0]

    def visitor(self, role="operator", party=None):
        return self.stranger(cookies={"chargebook": self.token(role, party)}, headers=OWN_FORM)


def words(response, status=200):
    """What a reader would see, on one line."""
    assert response.status_code == status, response.text
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text.partition("<main")[2].partition(">")[2])).split())


def walk(client, address):
    """Each page of a list in turn."""
    while address:
        yield (response := client.get(address))
        address = (found := re.search(r'rel="next" href="([^"]*)"', response.text)) and unescape(found[1])
