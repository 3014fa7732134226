import csv
import gzip
import json
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from events.readers import template
from events.readers.writing import write_table
from services.stream.broker import EVENTS
from tests.support.files import CONTRACTS, read_file, workbook
from tests.support.processes import COMMAND, environment

AS_JSON = ("--format", "json")
PAYMENTS = ("--type", "payment", "--set", "scheme=cma", "--map", "party=Payer")
TABLE = "id,Payer,amount,date,Note\n001,A,10,05/13/2024,\n002,B,ten,05/01/2024,=1+1\n"
CLEAN = TABLE.replace("ten", "20")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def file(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return file


def counts(result):
    return result.json["accepted"], result.json["duplicates"], len(result.json["refused"])


def test_a_dry_run_tells_what_the_load_then_does_and_takes_nothing(cli, file, monkeypatch, database_url):
    monkeypatch.setenv("CHARGEBOOK_DATABASE_URL", database_url)
    monkeypatch.setenv("CHARGEBOOK_BATCH_SIZE", "1")
    arguments = ("ingest", file("a.csv", TABLE), "a.csv", *PAYMENTS, "--as-of", "2024-06-01", *AS_JSON)
    before = cli("status", *AS_JSON).json
    dry = cli(*arguments, "--dry-run")
    assert cli("status", *AS_JSON).json == before
    assert counts(dry) == counts(cli(*arguments)) == (1, 1, 2)
    account = dry.json["files"][0]
    assert (account["fields"]["date"], account["unused_columns"]) == ("'date' as date, month-first", ["Note"])
    assert account["sample"][0]["event"]["date"] == "2024-05-13"


def test_a_file_without_ids_changes_nothing_the_second_time(cli, file):
    file("a.csv", "Payer,amount,date\nA,10,2024-05-13\nA,10,2024-05-13\n")
    first, second = (cli("ingest", "a.csv", *PAYMENTS, *AS_JSON) for _ in range(2))
    assert (counts(first), counts(second)) == ((2, 0, 0), (0, 2, 0))
    assert first.json["flags"] == [{"where": "a.csv:3", "reason": "the same values as row 2; both are kept"}]


def test_a_saved_mapping_is_used_again_and_options_stand_over_it(cli, file):
    cli("ingest", file("a.csv", CLEAN), *PAYMENTS, "--save-mapping", "bank.json", "--dry-run")
    result = cli("ingest", "a.csv", "--mapping", "bank.json", "--set", "scheme=bsc", *AS_JSON)
    assert result.json["files"][0]["sample"][1]["event"].items() >= {"scheme": "bsc", "party": "B"}.items()


def test_refused_rows_are_corrected_and_loaded_as_the_whole_file_would_be(cli, file, tmp_path):
    assert cli("ingest", file("a.csv", TABLE), *PAYMENTS, "--refused", "bad.csv").status == 1
    text = (tmp_path / "bad.csv").read_text("utf-8-sig")
    [row] = csv.DictReader(text.splitlines())
    assert (row["refused_row"], row["id"], row["Note"]) == ("3", "'002", "'=1+1")
    again = cli("ingest", file("bad.csv", text.replace(",ten,", ",20,")), *PAYMENTS, "--refused", "bad.csv", *AS_JSON)
    assert counts(again) == (1, 0, 0)
    assert len((tmp_path / "bad.csv").read_text("utf-8").splitlines()) == 1
    assert counts(cli("ingest", file("a.csv", CLEAN), *PAYMENTS, *AS_JSON)) == (0, 2, 0)  # Still 1 May, and id 002.


def test_a_doubtful_number_is_still_doubtful_among_the_refused_rows(cli, file):
    cli("ingest", file("a.csv", "Payer;amount;date\nA;1.250;2024-05-13"), *PAYMENTS, "--refused", "bad.csv")
    assert "two ways" in cli("ingest", "bad.csv", *PAYMENTS).out
    assert '"amount": "1250"' in cli("ingest", "bad.csv", *PAYMENTS, "--decimal", "comma", "--dry-run").out


def test_refused_rows_of_a_workbook_go_round_as_a_workbook(cli, file):
    options = (*PAYMENTS, "--sheet", "May", "--header-row", "2", *AS_JSON)
    file("a.xlsx", workbook(May=[["Receipts"], *csv.reader(TABLE.replace("=1+1", "'=1+1").splitlines())]))
    cli("ingest", "a.xlsx", *options, "--refused", "bad.xlsx")
    book = load_workbook("bad.xlsx")
    assert (book.active["H2"].value, book.active["H2"].data_type) == ("=1+1", "s")
    book.active["F2"] = 20
    book.save("bad.xlsx")
    assert counts(cli("ingest", "bad.xlsx", *options, "--refused", "bad.xlsx")) == (1, 0, 0)
    assert counts(cli("ingest", file("a.csv", CLEAN), *PAYMENTS, *AS_JSON)) == (0, 2, 0)


def test_what_the_ledger_refuses_of_a_json_list_goes_round_as_json_lines(cli, file, tmp_path):
    events = [{"id": "p", "type": "party", "party": "A", "name": name} for name in ("Old", "New")]
    cli("ingest", file("a.json", json.dumps(events, indent=2)), "--refused", "bad.jsonl")
    text = (tmp_path / "bad.jsonl").read_text()
    assert "a correction needs a higher revision" in text
    assert counts(cli("ingest", file("bad.jsonl", text.replace("{", '{"revision": 2,')), *AS_JSON)) == (1, 0, 0)


@pytest.mark.parametrize(
    ("options", "status", "said"),
    [
        (["--refused", "a.csv"], 1, "left as it is"),
        (["--save-mapping", "a.csv"], 1, "left as it is"),
        (["--refused", "nowhere/bad.csv"], 1, "folder"),
        (["--refused", "bad.jsonl"], 1, ".csv or .xlsx"),
        (["--refused", "bad.csv", "a.csv"], 2, "one FILE"),
        (["--mapping", "a.csv"], 1, "the mapping a.csv"),
        (["--map", "party=Note"], 2, "given twice"),
        (["--value", "party=A"], 2, "is not like"),
        (["--timezone", "Leith"], 2, "expected a zone"),
    ],
)
def test_a_slip_in_the_options_takes_nothing_and_spoils_nothing(cli, file, tmp_path, options, status, said):
    result = cli("ingest", file("a.csv", CLEAN), *PAYMENTS, *options)
    assert result.status == status and said in result.err
    assert (tmp_path / "a.csv").read_text() == CLEAN
    assert cli("status", *AS_JSON).json["events"] == 0


def test_an_unreadable_file_stops_neither_the_others_nor_the_answer(cli, file):
    files = (file("a.pdf", "%PDF-1.7"), file("a.csv", CLEAN))
    result = cli("ingest", *files, *PAYMENTS, "--as-of", "2024-06-01", *AS_JSON)
    assert (result.status, counts(result)) == (1, (2, 0, 1))
    assert "a.pdf: it is a PDF" in result.err and "clock was not moved" in result.err


def test_a_clock_change_is_flagged_in_the_zone_of_the_events_own_network(cli, file):
    networks = "dnsp,timezone,state\nSYD,Australia/Sydney,NSW\nBNE,Australia/Brisbane,QLD\n"
    cli("ingest", file("networks.csv", networks), "--type", "stpis.network")
    file("a.csv", "dnsp,start,customers,minutes\nBNE,7/4/2024 2:30,1,5\nSYD,7/4/2024 2:30,1,5\n")
    options = ("--type", "stpis.interruption", "--set", "feeder_type=urban", "--dates", "day-first", *AS_JSON)
    [flag] = cli("ingest", "a.csv", *options).json["flags"]
    assert flag["where"] == "a.csv:3" and "occurs twice in Australia/Sydney" in flag["reason"]
    [flag] = cli("ingest", file("b.csv", "type,at,spid\nT003.0,31/3/2024 1:30,1"), *AS_JSON).json["flags"]
    assert "never occurs in Europe/London" in flag["reason"]


def test_standard_input_is_read_and_a_narrow_terminal_is_no_fault(home):
    table = gzip.compress(CLEAN.replace("Note", "Noté").encode("utf-16"))
    settings = environment(home=home) | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*COMMAND, "ingest", "-", *PAYMENTS], input=table, env=settings, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert done.stdout.startswith(b"2 accepted") and b"Not\\xe9" in done.stdout


def test_a_table_is_published_as_events(cli, file, redis, redis_url, monkeypatch):
    monkeypatch.setenv("CHARGEBOOK_REDIS_URL", redis_url)
    result = cli("publish", file("a.csv", TABLE), *PAYMENTS, *AS_JSON)
    assert (result.status, result.json["published"], len(result.json["refused"])) == (1, 1, 1)
    [(_, entry)] = redis.xrange(EVENTS)
    assert (json.loads(entry[b"event"])["date"], entry[b"source"]) == ("2024-05-13", b"a.csv:2")


@pytest.mark.parametrize("type", CONTRACTS)
def test_every_type_loads_as_the_same_event_in_every_form(file, tmp_path, type):
    rows, event = template.example_rows(type, CONTRACTS[type]), template.example(type, CONTRACTS[type])
    for name in ("a.csv", "a.xlsx"):
        write_table(tmp_path / name, rows, type)
    file("a.tsv", "\n".join(map("\t".join, rows)))
    file("a.json", json.dumps([event], indent=2))
    file("a.jsonl", json.dumps(event))
    expected = CONTRACTS[type].model_validate(event)
    assert [read_file(path).events for path in tmp_path.glob("a.*")] == [[expected]] * 5


def test_the_ledger_takes_every_example(cli, file):
    events = [template.example(type, contract) | {"id": type} for type, contract in CONTRACTS.items()]
    assert cli("ingest", file("a.json", json.dumps(events)), *AS_JSON).json["refused"] == []


def test_a_template_loads_and_its_example_is_flagged(cli, file):
    cli("template", "bsc.run", "--output", "a.xlsx")
    others = file("a.csv", cli("template", "bsc.run").out), file("a.json", cli("template", "bsc.run", *AS_JSON).out)
    result = cli("ingest", "a.xlsx", *others, *AS_JSON)
    assert counts(result) == (1, 2, 0) and "the template's" in result.json["flags"][0]["reason"]


def test_a_template_describes_its_fields_and_replaces_no_file(cli, file):
    assert "monthly, biannual" in cli("template", "CMA.Meter", "--format", "table").out
    assert "did you mean cma.meter" in cli("template", "cma.metre").err
    assert "already exists" in cli("template", "party", "--output", file("a.csv", CLEAN)).err
    assert [each["type"] for each in cli("template", *AS_JSON).json] == list(CONTRACTS)


def test_other_commands_do_not_import_the_readers():
    code = "import sys, services.cli; print({'openpyxl', 'events.readers.table'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], env=environment(), text=True) == "set()\n"
