"""From a close to cash, by the commands."""

import pytest
from pypdf import PdfReader

from services.documents import files
from services.formats import to_json
from tests.ledger.schemes.bsc.market import MAY, funding, group_take, run, setting, take
from tests.support.driver import event
from tests.support.fees import payment

CLOSE = ("close", "bsc", MAY, "--on", "2024-06-20")


@pytest.fixture
def ingest(cli, tmp_path):
    def take_events(*events):
        (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, events)))
        assert cli("ingest", path).status == 0

    take_events(run({17: 1000}), take("AAAA", 1, 0), funding(), group_take(), setting("default_interest_rate", "3.65"))
    return take_events


def test_a_dry_run_shows_the_working_and_what_is_retained_and_writes_nothing(cli, ingest, home):
    shown = cli(*CLOSE, "--dry-run").out
    assert "The cap is not exceeded" in shown
    assert "Stays with PAB" in shown
    assert [each["amount"] for each in cli(*CLOSE, "--dry-run", "--format", "json").json["retained"]] == ["2828.52"]
    assert cli("documents", "--format", "json").json == []
    assert not (home / "documents").exists()


def test_a_close_writes_files_that_can_be_made_again(cli, ingest, home, tmp_path):
    assert str(home / "documents") in cli(*CLOSE).out
    assert len(list((home / "documents").iterdir())) == 6
    again = cli("documents", "bsc-000001", "--to", tmp_path / "out", "--format", "json")
    assert [(each["number"], each["due_date"]) for each in again.json] == [("BSC-000001", "2024-07-05")]
    assert [path.read_bytes() for path in sorted((tmp_path / "out").iterdir())] == [
        (home / "documents" / f"BSC-000001.{form}").read_bytes() for form in ("csv", "json", "pdf")
    ]
    missing = cli("documents", "BSC-000009")
    assert (missing.status, "BSC-000009" in missing.err) == (1, True)


def test_a_large_close_leaves_its_files_for_later(cli, ingest, home, monkeypatch):
    monkeypatch.setattr(files, "_MOST_DOCUMENTS", 1)
    assert "chargebook documents --scheme bsc --period 2024-05" in cli(*CLOSE).out
    assert not (home / "documents").exists()


def test_a_folder_that_cannot_be_written_does_not_undo_the_close(cli, ingest, home):
    (home / "documents").write_text("in the way")
    closed = cli(*CLOSE, "--format", "json")
    assert (closed.status, len(closed.json["documents"])) == (0, 2)
    assert "the documents are issued, but" in closed.err
    assert cli("documents", "--to", home / "documents").status == 1


def test_a_statement_shows_the_days_for_which_a_rate_is_not_set(cli, ingest):
    ingest(event("unavailability", scheme="bsc", start="2024-06-10", end="2024-07-20"))
    cli("close", "bsc", MAY, "--on", "2024-07-21")
    assert "10 days with no rate set" in cli("statement", "bsc", "AAAA", "--on", "2024-07-25").out


def test_a_statement_the_aged_debt_and_the_payouts_follow_a_payment(cli, ingest, tmp_path):
    cli(*CLOSE)
    ingest(payment("1571.40", "2024-07-05", "AAAA", "bsc"))
    asked = ("statement", "bsc", "AAAA", "--on", "2024-07-15")
    found = cli(*asked, "--format", "json").json
    assert (found["outstanding"], found["interest"]) == ("1571.40", "1.57")
    assert "10 days at 3.65%" in cli(*asked, "--pdf", tmp_path / "statement.pdf").out
    assert "£1,571.40" in PdfReader(tmp_path / "statement.pdf").pages[0].extract_text()
    assert len(cli(*asked, "--format", "csv").out.splitlines()) == 3
    assert [each["days_1_to_30"] for each in cli("debts", "--on", "2024-07-15", "--format", "json").json] == ["1571.40"]
    assert "314.28" in cli("payouts", "bsc", "--record").out
    assert cli("statement", "bsc", "GEN1", "--format", "json").json["balance"] == "0.00"
    assert "has no document or payment" in cli("statement", "bsc", "AAAB").err
    assert cli("verify").status == 0


def test_a_query_is_upheld_by_a_waiver(cli, ingest):
    cli(*CLOSE)
    ingest(asked := event("query", scheme="bsc", party="AAAA", document="BSC-000001", date="2024-06-21", reason="=1+1"))
    assert "'=1+1" in cli("queries", "--open", "--format", "csv").out
    [charge] = cli("charges", "--format", "json").json
    assert cli("waive", charge["id"], "--reason", "Agreed", "--query", asked["id"]).status == 0
    assert cli("queries", "--open", "--format", "json").json == []
    assert [(each["status"], each["amount"]) for each in cli("waivers", "--format", "json").json] == [
        ("applied", "3142.80")
    ]
    assert [each["total"] for each in cli(*CLOSE, "--format", "json").json["documents"]] == ["-3142.80", "314.28"]
