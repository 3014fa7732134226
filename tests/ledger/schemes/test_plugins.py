import sys

import pytest

from ledger.core.errors import Refused
from ledger.schemes import installed

PREAMBLE = """
from dataclasses import replace
from pathlib import Path
from typing import Literal
from events.base import Event
from ledger.core.catalogue import Catalogue
from ledger.schemes.opr import SCHEME as OPR

class Ping(Event):
    type: Literal["ping"]

class Party(Event):
    type: Literal["party"]

class Payment(Event):
    type: Literal["payment"]

def parameters(text):
    (path := Path(__file__).with_suffix(".toml")).write_text(text)
    return Catalogue(path)

GOOD = replace(OPR, name="extra", contracts=[Ping])
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    packages = []

    def install(code, name="extra", package="acme"):
        packages.append(package)
        (tmp_path / f"{package}.py").write_text(f"{PREAMBLE}\n{code}\n")
        (metadata := tmp_path / f"{package}-1.0.dist-info").mkdir()
        (metadata / "METADATA").write_text(f"Name: {package}\nVersion: 1.0\n")
        (metadata / "entry_points.txt").write_text(f"[chargebook.schemes]\n{name} = {package}:SCHEME\n")
        monkeypatch.syspath_prepend(tmp_path)

    yield install
    for package in packages:
        sys.modules.pop(package, None)


@pytest.mark.parametrize(
    ("code", "name", "cause"),
    [
        ("import absent", "extra", "failed with ModuleNotFoundError: No module named 'absent'"),
        ("def (", "extra", "failed with SyntaxError"),
        ("", "extra", "has no attribute 'SCHEME'"),
        ("SCHEME = {}", "extra", "acme:SCHEME is a dict, not a Scheme"),
        ("SCHEME = GOOD", "other", "its entry point must have its name, 'extra'"),
        ("SCHEME = replace(GOOD, name='Extra')", "Extra", "a name is a small letter"),
        ("SCHEME = replace(GOOD, currency='£')", "extra", "is not a code such as GBP"),
        ("SCHEME = replace(GOOD, name='opr')", "opr", "Chargebook already has a scheme of that name"),
        ("SCHEME = replace(OPR, name='extra')", "extra", "the event type opr.terms already belongs to the scheme opr"),
        ("SCHEME = replace(GOOD, contracts=[Party])", "extra", "the event type party already belongs to every scheme"),
        ("SCHEME = replace(GOOD, contracts=[Payment])", "extra", "type payment already belongs to every scheme"),
        ("SCHEME = replace(GOOD, contracts=[Event])", "extra", "Event does not declare its `type` as a Literal"),
        ("SCHEME = replace(GOOD, parameters=Catalogue(Path('absent.toml')))", "extra", "parameters cannot be read"),
        ("SCHEME = replace(GOOD, parameters=parameters('[[rate'))", "extra", "parameters cannot be read"),
        ("SCHEME = replace(GOOD, parameters=parameters('[[rate]]\\nvalue = 1'))", "extra", "lacks 'clause'"),
    ],
)
def test_a_faulty_plugin_is_named_with_the_cause(install, cli, code, name, cause):
    install(code, name)
    result = cli("status")
    assert result.status == 1
    assert f"the scheme {name} of the package acme cannot be used" in result.err
    assert cause in result.err


def test_two_plugins_of_one_name_are_both_named(install):
    install("SCHEME = GOOD", package="acme")
    install("SCHEME = GOOD", package="bolt")
    with pytest.raises(Refused, match=r"package bolt cannot be used: the package acme already has a scheme"):
        installed()


def test_a_plugin_joins_a_ledger_that_is_already_in_use(install, cli, tmp_path):
    (events := tmp_path / "party.jsonl").write_text('{"id": "p", "type": "party", "party": "A", "name": "A Ltd"}')
    cli("ingest", events)
    install("SCHEME = GOOD")
    assert "extra" in cli("status", "--format", "json").json["clocks"]
    assert cli("verify").status == 0
