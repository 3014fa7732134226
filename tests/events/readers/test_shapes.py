"""The same table, however it was saved."""

import gzip
import json
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from events.readers import Unreadable
from tests.support.files import OUTAGES, workbook

HEADER = "id,type,scheme,party,amount,date\n"
ROWS = "007,payment,cma,Café,1247.5,2024-05-03\n008,payment,bsc,B,20,2024-05-14\n"
CLEAN = HEADER + ROWS
OBJECTS = [dict(zip(HEADER.strip().split(","), row.split(","), strict=True)) for row in ROWS.splitlines()]
LINES = "".join(json.dumps(each) + "\n" for each in OBJECTS)
CELLS = [HEADER.strip().split(","), *([*each.values()] for each in OBJECTS)]

SAVED = {
    "as it is": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace("1247.5", "1.247,50"),
    "a declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "a title": "Payments received\nPrinted 1 June 2024,,\n\n" + CLEAN,
    "units": HEADER + ",,,,£,dd/mm/yyyy\n" + ROWS,
    "units that are only dashes": HEADER + ",,,,-,-\n" + ROWS,
    "empty rows and columns": "".join(f",{line},,\n,,,,,,,,\n" for line in CLEAN.splitlines()),
    "totals and a note": CLEAN + "Total,,,,1267.5,\nSource: the bank,,,,,\n",
    "two exports joined": CLEAN.replace("008", HEADER + "008"),
    "headers as typed": " ID ,Type,SCHEME,Party,Amount (£),Date\n" + ROWS,
    "another order": "".join(",".join(line.split(",")[::-1]) + "\n" for line in CLEAN.splitlines()),
    "codes in capitals": CLEAN.replace("payment,cma", "PAYMENT,CMA"),
    "an id kept as text": CLEAN.replace("007", '"=""007"""'),
    "a workbook": workbook(*CELLS),
    "a workbook with a cover sheet": workbook(Cover=[["Payments"]], Data=[["May"], [], *CELLS]),
    "JSON Lines": LINES,
    "JSON Lines from PowerShell": LINES.replace("\n", "\r\n").encode("utf-16"),
    "JSON Lines as typed": LINES.replace("2024-05-14", "14/05/2024").replace('"party"', '"Party"'),
    "a JSON list": json.dumps(OBJECTS, indent=2),
    "a JSON envelope": json.dumps({"events": OBJECTS, "count": 2}),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_gives_the_same_events_however_it_was_saved(read, how):
    found = read(SAVED[how], "export")
    assert found.refused == []
    assert sorted((each.id, each.scheme, each.party, each.amount, each.date) for each in found.events) == [
        ("007", "cma", "Café", Decimal("1247.5"), date(2024, 5, 3)),
        ("008", "bsc", "B", 20, date(2024, 5, 14)),
    ]


def test_what_was_left_out_is_reported(read):
    report = read("May\n" + CLEAN.replace("\n", ",Bank ref\n") + "Total,,,,1267.5,,\n").report
    assert report.unused == ["Bank ref"]
    assert [(where[-1], what) for where, what in report.skipped.listed] == [("1", "above the header"), ("5", "totals")]


def test_a_party_called_total_is_not_a_totals_row(read):
    assert read("party,amount,date\nTotal,5,45426\n", type="payment", set={"scheme": "bsc"}).column("party") == [
        "Total"
    ]


def test_an_unclear_code_page_is_not_guessed(read):
    russian = CLEAN.replace("Café", "Вода").encode("cp1251")
    assert "--encoding" in read(russian).refused[0]
    assert read(russian, encoding="cp1251").column("party") == ["Вода", "B"]
    assert "Windows-1252" in read(SAVED["cp1252"]).flags


@pytest.mark.parametrize(
    ("broken", "said"),
    [("1,247.5", "needs quotation marks"), ('"1247.5', "not closed"), ("#REF!", "spreadsheet's error")],
)
def test_a_broken_row_costs_only_itself(read, broken, said):
    found = read(CLEAN.replace("1247.5", broken))
    [refusal] = found.refused
    assert ":2: " in refusal and said in refusal
    assert [each.id for each in found.events] == ["008"]


def test_a_line_break_in_a_cell_stays_in_it(read):
    found = read('party,name,address\nA,A Ltd,"1 High St\nLeith"\nB,B Ltd,\n', type="party")
    assert found.column("address") == ["1 High St\nLeith", None]


def test_a_sheet_must_be_chosen_when_two_could_be_the_table(read):
    book = workbook(May=CELLS[:2], June=CELLS[::2])
    with pytest.raises(Unreadable, match=r"'May', 'June'.*--sheet"):
        read(book)
    assert read(book, sheet="june").column("id") == read(book, sheet="2").column("id") == ["008"]


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbooks_own_values_are_read_as_shown(read, epoch):
    def formats(sheet):
        sheet.parent.epoch = epoch or sheet.parent.epoch
        sheet["A2"].number_format = "00000"

    row = [42, datetime(2024, 5, 3), time(14, 5), timedelta(hours=25), 0.1 * 3 * 10, True]
    book = workbook(["id", "Day", "Time", "minutes", "customers", "planned"], row, edit=formats)
    [event] = read(book, **OUTAGES, map={"start": "Day+Time"}).events
    assert (event.id, event.start, event.minutes) == ("00042", datetime(2024, 5, 3, 14, 5), 1500)
    assert (event.customers, event.planned) == (3, True)


def test_a_workbooks_percentage_suits_its_field(read):
    def book(*header):
        return workbook(header, ["2024-05", 0.25], edit=lambda sheet: setattr(sheet["B2"], "number_format", "0%"))

    assert read(book("month", "value"), type="opr.result", set={"measure": "SUM1"}).column("value") == [25]
    assert read(book("month", "share"), type="bsc.funding", set={"party": "A"}).column("share") == [Decimal("0.25")]


def test_a_formula_without_its_result_is_not_an_empty_cell(read):
    [refusal] = read(workbook(["start", "customers", "minutes"], ["2024-05-03", 1, "=30*2"]), **OUTAGES).refused
    assert "no saved result" in refusal


def test_a_merged_label_belongs_to_each_of_its_rows(read):
    rows = [["party", "amount", "date"], ["A", 1, "2024-05-03"], [None, 2, "2024-05-04"]]
    book = workbook(*rows, edit=lambda sheet: sheet.merge_cells("A2:A3"))
    assert read(book, type="payment", set={"scheme": "cma"}).column("party") == ["A", "A"]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
        (b"%PDF-1.7", "a PDF"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (workbook(*CELLS)[:-200], "damaged"),
        ("party,amount\nA,1\n", "--type"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(read, content, said):
    with pytest.raises(Unreadable, match=said):
        read(content)
