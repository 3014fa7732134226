import json
import os
from datetime import timedelta

import jsonschema_rs
import pytest
import schemathesis
from hypothesis import given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from services.access import tokens
from services.access.callers import Role
from services.api.app import create_app
from services.api.context import Service
from services.contracts.schemas import asyncapi, event_schema, event_types
from services.demo.markets import samples
from services.formats import to_json
from tests.support.driver import NOW, event, voided
from tests.support.http import bearer, client_for, new_spid

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 10))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
def test_schemathesis_finds_no_server_error_or_breach_of_the_schema(book, mode, caplog):
    qr = event("cma.settlement", party="LP1", period="2024-25-Q1", amount=10**6)
    book.take(new_spid(), new_spid("S2", at="2024-06-28T10:00:00"), qr)
    book.documents("cma", "2024-25-Q1")
    headers = bearer(tokens.create(book.ledger, Role.OPERATOR)[0])
    described = schemathesis.openapi.from_asgi("/openapi.json", create_app(Service(book.ledger)), headers=headers)
    operations = [each.ok() for each in described.get_all_operations()]
    assert len(operations) > 15
    for operation in operations:
        if mode.is_positive or operation.query or operation.path_parameters or operation.body:

            @given(operation.as_strategy(mode))
            @settings(max_examples=EXAMPLES)
            def conforms(case):
                case.call_and_validate(headers=headers, checks=CHECKS)

            conforms()
    assert "could not be taken" not in caplog.text  # A crash on one event is answered with a 200.


def test_real_answers_of_every_scheme_meet_the_schema(market):
    """Generated requests seldom name a real charge, document or period, so most of their answers are faults."""
    client = client_for(market.ledger, "operator")
    described = schemathesis.openapi.from_asgi("/openapi.json", client.app, headers=dict(client.headers))
    reads = [each.ok() for each in described.get_all_operations() if each.ok().method.upper() == "GET"]
    for scheme in market.ledger.schemes:
        charge, document = (
            client.get(f"/v1/{name}", params={"scheme": scheme.name, "limit": 1}).json()["items"][0]
            for name in ("charges", "documents")
        )
        real = document | {"id": charge["id"], "form": "json", "type": "party"}
        for operation in (each for each in reads if not each.path.startswith("/v1/events")):
            path = {each.name: real[each.name] for each in operation.path_parameters}
            query = {"scheme": scheme.name} if any(each.name == "scheme" for each in operation.query) else {}
            case = operation.Case(path_parameters=path, query=query)
            assert case.call_and_validate(headers=dict(client.headers), checks=CHECKS).status_code == 200, case.path


def test_every_sample_event_meets_its_published_schema(book):
    schemes = book.ledger.schemes
    validators = {
        name: jsonschema_rs.validator_for(event_schema(schemes, name), validate_formats=True)
        for name in event_types(schemes)
    }
    for sample in samples(NOW.date() - timedelta(days=1)):
        for each in json.loads(to_json(sample.events)):
            validators[each["type"]].validate(each)
    spid = new_spid()
    assert validators["T002.0"].is_valid(voided(spid))
    for wrong in (spid | {"colour": "red"}, spid | {"type": "T003.0"}, {"id": "a", "type": "T002.0"}):
        assert not validators["T002.0"].is_valid(wrong)


def test_asyncapi_has_every_event_in_its_direction(book, cli):
    found = client_for(book.ledger, "feed").get("/asyncapi.json").json()
    assert found == asyncapi(book.ledger.schemes) == cli("spec", "asyncapi").json
    actions = {
        message["name"]: found["operations"][name]["action"]
        for name in ("events", "outgoing")
        for message in found["channels"][name]["messages"].values()
    }
    assert list(actions) == event_types(book.ledger.schemes)
    assert (actions["T002.0"], actions["charge.posted"]) == ("receive", "send")


def test_spec_prints_the_api_and_one_event(cli):
    assert "/v1/events" in cli("spec", "openapi").json["paths"]
    assert cli("spec", "deadline.near").json["title"] == "deadline.near"
    assert "did you mean charge.posted" in cli("spec", "charge.post").err
