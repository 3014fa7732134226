import csv
import json
import sqlite3

import pytest

from tests.ledger.schemes.cma.market import meter, read, settlement, transaction

AS_JSON = ("--format", "json")


@pytest.fixture
def load(cli, tmp_path):
    def load(*events, options=()):
        (path := tmp_path / "events.jsonl").write_text("".join(json.dumps(each) + "\n" for each in events))
        return cli("ingest", path, *options, *AS_JSON)

    return load


@pytest.fixture
def market(cli, load):
    late = read("X", "2024-04-30", "2024-05-09")
    load(meter(), late, settlement("SW", 1, "1000000"), transaction("T002.0", "2024-05-08", lp="LP1"))
    return cli


def test_good_rows_are_kept_when_others_are_refused(cli, load):
    result = load(meter(), meter(frequency="daily"))
    [refusal] = result.json["refused"]
    assert (result.status, result.json["accepted"]) == (1, 1)
    assert "events.jsonl" in refusal["where"] and "2" in refusal["where"] and "frequency" in refusal["reason"]
    assert "daily" in cli("refused", *AS_JSON).json[0]["raw"]
    assert cli("status", *AS_JSON).json.items() >= {"events": 1, "refused": 1}.items()


def test_a_charge_is_listed_filtered_and_explained(market):
    [charge] = market("charges", "--scheme", "cma", "--party", "SW", "--period", "2024-25-Q1", *AS_JSON).json
    assert charge.items() >= {"measure": "R7A", "amount": "25.00", "currency": "GBP", "date": "2024-05-09"}.items()
    for period, count in (("2024-25", 1), ("2024-05", 1), ("2024-06", 0)):
        assert len(market("charges", "--period", period, *AS_JSON).json) == count
    assert market("charges", "--party", "LP1").out == "No charges.\n"
    assert market("explain", charge["id"]).out.startswith("R7A  £25.00  SW to CMA")


def test_due_gives_the_last_second_and_the_cost(market):
    [soonest] = market("due", "--party", "LP1", "--within", "7", *AS_JSON).json
    assert (soonest["by"], soonest["cost"]) == ("2024-05-15T17:59:59+01:00", "25.00")


def test_a_dry_run_shows_what_the_close_then_issues(market, load):
    load(settlement("LP1", 1, "0"))
    before = market("status", *AS_JSON).json
    [preview] = market("close", "cma", "2024-25-Q1", "--dry-run", *AS_JSON).json["documents"]
    assert market("status", *AS_JSON).json == before
    [invoice] = market("close", "cma", "2024-25-Q1", *AS_JSON).json["documents"]
    assert (invoice["kind"], invoice["total"], invoice["lines"]) == ("invoice", "25.00", preview["lines"])
    assert market("liabilities", "--party", "SW", *AS_JSON).json[0]["invoiced"] == "25.00"


@pytest.mark.parametrize("form", ["table", "json", "csv"])
def test_every_report_takes_every_format(market, form):
    for command in (["charges"], ["liabilities"], ["due"], ["performance", "cma", "2024-05"], ["status"], ["verify"]):
        result = market(*command, "--format", form)
        assert (result.status, result.err) == (0, "")
        assert result.json if form == "json" else len(result.out.splitlines()) >= 2


def test_a_partys_name_stays_text_in_a_spreadsheet_and_a_terminal(cli, load):
    load(transaction("T002.0", "2024-05-01", lp="=1+1"), meter("\x1b[2J"), options=["--as-of", "2024-05-10"])
    [row] = csv.DictReader(cli("charges", "--format", "csv").out.splitlines())
    assert (row["payer"], row["amount"]) == ("'=1+1", "25.00")
    assert "\x1b" not in cli("refused").out


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["charges", "--scheme", "cmaa"], 1, "did you mean cma"),
        (["explain", "nothing"], 1, "no charge or document"),
        (["close", "cma", "2099-00-Q1"], 1, "has not ended"),
        (["close", "cma", "2024-25-Q1", "--on", "2024-05-01"], 1, "before its last day"),
        (["close", "cma", "2024-25-Q1", "--party", "SW"], 1, "all of its parties"),
        (["close", "cma", "2024-25-Q1", "--on", "soon"], 2, "expected a date"),
        (["ingest", "missing.jsonl"], 1, "missing.jsonl"),
        (["charges", "--format", "xml"], 2, "xml"),
    ],
)
def test_bad_input_gets_a_reason_and_a_status(cli, arguments, status, said):
    result = cli(*arguments)
    assert (result.status, result.out) == (status, "")
    assert said in result.err


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [("DATABASE_URL", "mysql://db", "must be postgresql"), ("BATCH_SIZE", "lots", "CHARGEBOOK_BATCH_SIZE")],
)
def test_a_bad_setting_is_named(cli, monkeypatch, name, value, said):
    monkeypatch.setenv(f"CHARGEBOOK_{name}", value)
    assert said in cli("status").err


def test_a_file_that_is_not_a_database_is_left_alone(cli, home):
    home.mkdir()
    (home / "ledger.db").write_text("Dear diary" * 100)
    assert "not a database" in cli("status").err
    assert (home / "ledger.db").read_text() == "Dear diary" * 100


def test_verify_fails_and_names_an_altered_entry(market, home):
    with sqlite3.connect(home / "ledger.db") as database:
        database.executescript("DROP TRIGGER entries_no_update; UPDATE entries SET amount_minor = 1")
    result = market("verify")
    assert result.status == 1
    assert "entry 1" in result.err
