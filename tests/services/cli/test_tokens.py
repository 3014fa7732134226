import pytest
from fastapi.testclient import TestClient

from services.api.app import create_app
from services.api.context import Service
from services.settings import load_settings
from tests.support.http import bearer


def test_a_token_is_shown_once_and_works_until_it_is_revoked(cli, home):
    token = cli("token", "create", "--role", "party", "--party", "LP1", "--format", "json").json["token"]
    with load_settings().open_ledger() as ledger:
        client = TestClient(create_app(Service(ledger)), headers=bearer(token))
        assert client.get("/v1/charges").status_code == 200
        assert cli("token", "revoke", "party-1").status == 0
        assert client.get("/v1/charges").status_code == 401
    listed = cli("token", "list", "--format", "json")
    assert [(each["name"], each["party"], bool(each["revoked"])) for each in listed.json] == [("party-1", "LP1", True)]
    assert token not in listed.out
    assert all(token[3:].encode() not in file.read_bytes() for file in home.glob("ledger.db*"))


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["create", "--role", "party"], "needs its party"),
        (["create", "--role", "party", "--party", " "], "one line"),
        (["create", "--role", "operator", "--party", "LP1"], "takes no party"),
        (["create", "--role", "feed", "--name", "meters"], "not used twice"),
        (["create", "--role", "feed", "--name", "a b"], "letters, digits"),
        (["revoke", "meter"], "did you mean meters"),
    ],
)
def test_a_wrong_request_is_refused(cli, arguments, says):
    cli("token", "create", "--role", "feed", "--name", "meters")
    result = cli("token", *arguments)
    assert result.status == 1 and says in result.err
