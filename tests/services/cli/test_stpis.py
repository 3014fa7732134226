"""A network's annual report and its payment runs, by the commands."""

import csv
import re
from datetime import datetime

import pytest
from openpyxl import load_workbook

from ledger.schemes.stpis.tables import TABLES
from services.formats import to_json
from tests.ledger.schemes.stpis.network import YEAR, customers, determination, network, outage, revenue
from tests.support.driver import voided
from tests.support.processes import ROOT

REPORT, RUN, CSV = ("report", "stpis", YEAR), ("payment-run", "stpis", YEAR), ("--format", "csv")
FORMULA = "=1+1"


@pytest.fixture
def ingest(cli, tmp_path):
    def take_events(*events):
        (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, events)))
        assert cli("ingest", path).status == 0

    terms = determination({"saidi.urban": 10}, rates={"saidi.urban": "0.1"}, t_med=20)
    storm, excluded = outage("2024-11-18", 100, 300), outage("2024-10-01", 50, 100, exclusion="3.3(a)(5)", id=FORMULA)
    take_events(network(), customers(), terms, revenue(), outage("2024-07-15", 40, 100), storm, excluded)
    return take_events


def rows(text, *columns):
    return [" ".join(row[name] for name in columns) for row in csv.DictReader(text.splitlines())]


def paid(result):
    assert result.status == 0
    return rows(result.out, "run", "payer", "payee", "amount")


def test_the_report_is_a_folder_of_csv_files(cli, ingest, tmp_path):
    def table(name, *columns):
        return rows((tmp_path / "out" / f"{name}.csv").read_text(), *columns)

    assert cli(*REPORT, "--output", tmp_path / "out").status == 0
    assert {path.stem for path in (tmp_path / "out").iterdir()} == TABLES.keys()
    assert table("targets", "party", "parameter", "target", "actual", "s_factor") == ["NET saidi.urban 10 4 0.6"]
    assert table("s_factor", "s_factor", "amount") == ["0.6 -6000.00"]
    assert table("major_event_days", "date", "daily_saidi", "boundary", "s_factor_effect") == ["2024-11-18 30 20 3"]
    assert table("exclusions", "clause", "event", "saidi", "s_factor_effect") == [f"3.3(a)(5) '{FORMULA} 5 0.5"]
    assert cli(*REPORT, "--table", "targets", *CSV).out == (tmp_path / "out" / "targets.csv").read_text()


def test_the_workbook_holds_numbers_and_dates_as_such_and_no_formula(cli, ingest, tmp_path):
    assert cli(*REPORT, "--output", tmp_path / "stpis.xlsx").status == 0
    book = load_workbook(tmp_path / "stpis.xlsx")
    assert book.sheetnames == list(TABLES)
    assert list(book["targets"].values) == [TABLES["targets"].columns, ("NET", "saidi.urban", 10, 4, 0.1, 0.6)]
    _, day, _, event, *_ = book["exclusions"][2]
    assert (day.value, event.value, event.data_type) == (datetime(2024, 10, 1), FORMULA, "s")


def test_the_report_is_shown_whole_or_for_one_network(cli, ingest):
    ingest(network(dnsp="TWO"), customers(dnsp="TWO"))
    assert all(table.title in cli(*REPORT).out for table in TABLES.values())
    assert {each["party"] for each in cli(*REPORT, "--format", "json").json["indices"]} == {"NET", "TWO"}
    assert set(rows(cli(*REPORT, "--party", "TWO", "--table", "indices", *CSV).out, "party")) == {"TWO"}


def test_each_run_pays_what_is_new_and_the_close_what_is_left(cli, ingest):
    ingest(mistaken := outage("2024-08-01", 750, "A"), outage("2024-08-02", 750, "B"))
    assert paid(cli(*RUN, "--dry-run", *CSV)) == [" NET A 80.00", " NET B 80.00"]
    first = cli(*RUN, "--on", "2024-08-05", *CSV)
    assert paid(first) == ["1 NET A 80.00", "1 NET B 80.00"]
    assert "Nothing to pay" in cli(*RUN).out

    ingest(voided(mistaken), outage("2024-09-02", 750, "B"))
    assert paid(cli(*RUN, "--on", "2024-09-05", *CSV)) == ["2 NET A -80.00", "2 NET B 180.00"]
    ingest(outage("2025-01-02", 750, "C"))
    documents = cli("close", "stpis", YEAR, "--on", "2025-07-31", "--format", "json").json["documents"]
    assert {(each["party"], line["code"]): line["amount"] for each in documents for line in each["lines"]} == {
        ("C", "GSL"): "-80.00",
        ("NET", "GSL"): "80.00",
        ("NET", "S_FACTOR"): "-3750.00",
    }
    assert rows(cli("payment-runs", "stpis", YEAR, *CSV).out, "run", "date", "kind", "total") == [
        "1 2024-08-05 interim 160.00",
        "2 2024-09-05 interim 100.00",
        "3 2025-07-31 close 80.00",
    ]
    assert cli(*RUN, "--again", 1, *CSV).out == first.out
    assert paid(cli(*RUN, "--again", 3, *CSV)) == ["3 NET C 80.00"]
    assert cli("verify").status == 0


def test_a_run_for_one_network_leaves_the_others_to_pay_later(cli, ingest):
    ingest(network(dnsp="TWO"), *(outage("2024-08-01", 750, FORMULA, dnsp=dnsp) for dnsp in ("NET", "TWO")))
    assert paid(cli(*RUN, "--party", "TWO", *CSV)) == [f"1 TWO '{FORMULA} 80.00"]
    assert paid(cli(*RUN, *CSV)) == [f"2 NET '{FORMULA} 80.00"]


@pytest.mark.parametrize(
    ("arguments", "status", "reason"),
    [
        ((*REPORT, "--table", "tagets"), 1, "did you mean targets"),
        ((*REPORT, "--party", "NOT"), 1, "did you mean NET"),
        ((*REPORT, "--output", "report.csv"), 2, "--table"),
        (("report", "stpis", "2024"), 1, "not a year of any"),
        (("report", "cma", "2024-25-Q1"), 1, "no report of its own"),
        ((*RUN, "--again", 1), 1, "there is no run 1"),
        ((*RUN, "--again", 1, "--dry-run"), 2, "as it was issued"),
        (("payment-run", "cma", "2024-25-Q1"), 1, "issues nothing before a period closes"),
        (("payment-runs", "stpis", "2024-05"), 1, "not a regulatory year"),
    ],
)
def test_a_mistake_is_refused_with_the_reason(cli, ingest, arguments, status, reason):
    result = cli(*arguments)
    assert (result.status, result.out) == (status, "")
    assert reason in result.err


def test_the_example_on_the_schemes_page_gives_what_it_says(cli, tmp_path, monkeypatch):
    page = (ROOT / "docs/schemes/stpis.md").read_text()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "year.jsonl").write_text("".join(re.findall(r"```json\n(.*?)```", page, re.DOTALL)))
    results = [
        cli(*line.partition("#")[0].split()[1:]) for line in page.split("```sh\n")[1].split("```")[0].splitlines()
    ]
    assert {each.status for each in results} == {0}
    _, performance, liabilities, run, _, close = results
    assert re.search(r"saidi.urban +1.5\b", performance.out) and re.search(r"s_factor +0.85\b", performance.out)
    assert "part year" in liabilities.out
    assert paid(run) == ["1 NET A 80.00", "1 NET B 80.00"]
    assert "-8,500.00" in close.out


def test_a_tables_headings_name_parameters_in_any_case(cli, ingest, tmp_path):
    table = "DNSP,Year,Values.SAIDI.Urban,values.MAIFIe.Short Rural,VALUES.TELEPHONE\nNET,2024-25,65,2,80%\n"
    (path := tmp_path / "actuals.csv").write_text(table)
    assert cli("ingest", path, "--type", "stpis.actuals").status == 0
    found = rows(cli("performance", "stpis", YEAR, *CSV).out, "measure", "value")
    assert {"saidi.urban 65", "maifie.short_rural 2", "telephone 80"} <= set(found)
