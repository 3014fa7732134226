"""The manual's tables name all that exists, and nothing else."""

import re

from services.settings import Settings
from tests.support.http import client_for, new_spid
from tests.support.processes import ROOT

API, OPERATIONS = ((ROOT / "docs" / name).read_text() for name in ("api.md", "operations.md"))


def test_every_setting_is_in_its_table():
    assert {each.lower() for each in re.findall(r"^\| `CHARGEBOOK_(\w+)`", OPERATIONS, re.M)} == set(
        Settings.model_fields
    )


def test_every_route_is_in_its_table(book):
    paths = client_for(book.ledger, "feed").get("/openapi.json").json()["paths"]
    routes = {f"{method.upper()} {path}" for path in paths for method in paths[path]}
    assert set(re.findall(r"`((?:GET|POST) /[^`]*)`", API)) == routes


def test_every_metric_is_in_its_table(book, redis_url):
    client = client_for(book.ledger, "operator", redis_url=redis_url)
    client.post("/v1/events", json=[new_spid()])
    given = re.findall(r"# TYPE (chargebook_\w+)(?<!_created) ", client.get("/metrics").text)
    assert set(re.findall(r"`(chargebook_\w+)`", OPERATIONS)) == set(given)
