"""Builds, installs and runs the very code of docs/new-scheme.md."""

import re
import shlex
import subprocess
import sys

import pytest

from tests.support.processes import COMMAND, ROOT, environment, eventually

PAGE = (ROOT / "docs/new-scheme.md").read_text("utf-8")
FILES = dict(re.findall(r"^`([\w/.]+)`\n\n```\w+\n(.*?)^```", PAGE, re.M | re.S))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The page's files, with the package installed in `site`."""
    folder = tmp_path_factory.mktemp("tutorial")
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, "utf-8")
    offline = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", "site", "./sla"], cwd=folder, check=True
    )
    return folder


@pytest.fixture
def installed(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder / "site")
    monkeypatch.chdir(folder)


def test_the_package_is_under_a_hundred_lines():
    package = [text for name, text in FILES.items() if name.startswith("sla/")]
    assert len(package) == 3
    assert sum(text.count("\n") for text in package) < 100


def test_the_scheme_is_listed_only_once_it_is_installed(cli, folder, monkeypatch):
    assert "sla" not in [each["scheme"] for each in cli("schemes", "--format", "json").json]
    monkeypatch.syspath_prepend(folder / "site")
    listed = cli("schemes", "--format", "json").json[-1]
    assert [(each["measure"], each["clause"]) for each in listed["measures"]] == [
        ("UPTIME", "Agreement 4.1"),
        ("REPAIRS", "Agreement 4.2"),
    ]


def test_the_commands_print_what_the_page_shows(cli, installed):
    [session] = re.findall(r"^```console\n(.*?)^```", PAGE, re.M | re.S)
    for command, shown in re.findall(r"^\$ chargebook (.*)\n((?:[^$].*\n)*)", session, re.M):
        result = cli(*shlex.split(command))
        assert (result.status, result.err) == (0, "")
        assert result.out == shown or not shown
    assert cli("explain", "SLA-000001").out.startswith("SLA-000001  £400.00  invoice from BUYER to ACME")
    assert [each["value"] for each in cli("performance", "sla", "2024-05", "--format", "json").json] == [
        "98.25",
        "99.9",
    ]
    assert cli("verify").status == 0


def test_its_close_refuses_a_month_without_reports(cli, installed):
    assert cli("close", "sla", "2024-04") == (1, "", "chargebook: no supplier has reported on 2024-04\n")


def test_a_correction_on_the_stream_becomes_a_credit_note(cli, installed, folder, home, redis, redis_url):
    cli("ingest", "reports.jsonl")
    cli("close", "sla", "2024-05")
    settings = environment(home=home, redis_url=redis_url)
    worker = subprocess.Popen([*COMMAND, "worker"], env=settings, cwd=folder / "site")  # `-m` puts it on the path.
    try:
        [published] = re.findall(r"^redis-cli (.*)$", PAGE, re.M)
        redis.execute_command(*shlex.split(published))
        eventually(lambda: worker.poll() is not None or cli("status", "--format", "json").json["events"] == 3)
    finally:
        worker.kill()
        worker.wait()
    [note] = cli("close", "sla", "2024-05", "--format", "json").json["documents"]
    assert (note["kind"], note["party"], note["total"]) == ("credit_note", "ACME", "-50.00")
