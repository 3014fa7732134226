"""Tables in their own words, and their ids."""

from datetime import datetime
from decimal import Decimal

import pytest
from pydantic import BaseModel

from events.base import Refusal
from events.readers import Options, Report, Unreadable, read_rows
from tests.support.files import OUTAGES, workbook

LOG = """Ref,Day Out,Time Out,Class,Affected
A1,14/05/2024,8:39,Planned - Lines,10
A2,14/05/2024,11:05 pm,Fault - Tree,20
"""
MAP = {"start": "day out + time out", "customers": "Affected"}
RUN = {"type": "bsc.run", "set": {"gsp": "A", "run": "rf", "settlement_date": "6/3/2023", "run_date": "1/5/2024"}}
BY_ROWS = {"volumes[Class]": "MWh"}


def test_a_date_and_a_time_in_two_columns_and_a_columns_own_words(read):
    words = {"planned": {"planned - lines": "yes", "Fault*": "no"}}
    found = read(LOG, **OUTAGES, map=MAP | {"planned": "Class"}, value=words)
    assert found.column("start") == [datetime(2024, 5, 14, 8, 39), datetime(2024, 5, 14, 23, 5)]
    assert found.column("planned") == [True, False]


@pytest.mark.parametrize(("cell", "said"), [("", "both needed"), ("8.39", "not a time of day")])
def test_a_time_that_cannot_be_read_is_not_midnight(read, cell, said):
    [refusal] = read(LOG.replace("8:39", cell), **OUTAGES, map=MAP).refused
    assert "'Time Out'" in refusal and said in refusal


def test_a_date_without_its_time_is_flagged(read):
    assert "no time of day" in read(LOG, **OUTAGES, map=MAP | {"start": "Day Out"}).flags


def test_rows_are_chosen_by_a_column(read):
    found = read(LOG, **OUTAGES, map=MAP, skip=[("Class", "planned*")])
    assert (found.column("customers"), found.report.filtered) == ([20], 1)
    assert read(LOG, **OUTAGES, map=MAP, only=[("Ref", "a1")]).column("customers") == [10]


def test_a_table_without_a_header_is_mapped_by_position(read):
    found = read(LOG.partition("\n")[2], **OUTAGES, header_row=0, map={"start": "#2+#3", "customers": "#5"})
    assert found.column("customers") == [10, 20]


@pytest.mark.parametrize(
    ("mapped", "said"),
    [
        ({"start": "Day Oot"}, "did you mean Day Out"),
        ({"strat": "Day Out"}, "did you mean start"),
        ({"customers": "Affected"}, "no column gives start; use --map start=COLUMN"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused_before_any_row(read, mapped, said):
    with pytest.raises(Unreadable, match=said):
        read(LOG, **OUTAGES, map=mapped)


def test_class_volumes_as_columns_or_as_rows_are_the_same_events(read):
    named = read("supplier,volumes.17,volumes.18\nA,900,8000\nB,5,\n", **RUN)
    columns = read("supplier,CCC 17,CCC 18,CCC Total\nA,900,8000,8900\nB,5,,5\n", **RUN, map={"volumes.*": "CCC *"})
    rows = read("supplier,Class,MWh\nA,18,8000\nB,17,5\nA,17,900\nA,Total,8900\n", **RUN, map=BY_ROWS)
    assert named.column("volumes") == [{"17": 900, "18": 8000}, {"17": 5}]
    assert named.events == columns.events == rows.events


@pytest.mark.parametrize("row", ["A,17,lots", "A,18,1", "A,,1"])
def test_a_run_is_not_taken_without_one_of_its_rows(read, row):
    found = read(f"supplier,Class,MWh\nA,18,8000\nB,17,5\n{row}\n", **RUN, map=BY_ROWS)
    assert [each.supplier for each in found.events] == ["B"]
    assert ":2,4: row 4" in found.refused[0] or ":2,4: row 4" in found.refused[-1]


def test_made_ids_depend_on_the_values_alone(read):
    [id] = read("start,customers,minutes\n2024-05-14 08:39,10,1.5\n", **OUTAGES).column("id")
    book = workbook(["Minutes", "Start", "Customers", "id"], ["1.50", datetime(2024, 5, 14, 8, 39), 10.0, "-"])
    assert read(book, "other.xlsx", **OUTAGES).column("id") == [id]
    assert (
        id == "row~cf3bd70a9303c3f822932491"
    )  # Ledgers hold these: another value would load every old file a second time.


def test_equal_rows_stay_two_and_are_flagged(read):
    found = read(LOG + LOG.splitlines()[1], **OUTAGES, map=MAP)
    assert len(set(found.column("id"))) == 3
    assert ":4: the same values as row 2" in found.flags


def test_an_id_that_repeats_with_other_values_is_refused_with_advice(read):
    log, mapped = LOG.replace("A2", "A1"), MAP | {"id": "Ref"}
    [refusal] = read(log, **OUTAGES, map=mapped).refused
    assert "also on row 2" in refusal and "--split-ids" in refusal
    first, second = read(log, **OUTAGES, map=mapped, split_ids=True).column("id")
    assert first == "A1" and second.startswith("A1~")


def test_json_objects_are_mapped_like_rows(read):
    line = '{"Day Out": "14/05/2024", "Time Out": "8:39", "Affected": 10, "Crew": null, "Note": "x"}'
    found = read(line, "log.json", **OUTAGES, map=MAP)
    assert (found.column("start"), found.report.unused) == ([datetime(2024, 5, 14, 8, 39)], ["Note"])


def test_a_table_is_read_as_rows_of_any_model(tmp_path):
    class Line(BaseModel):
        code: str
        amount: Decimal

    (path := tmp_path / "lines.csv").write_text('Code,Amount,Note\nR1,"(£1,025.00)",\nR2,,\n', "utf-8")
    good, bad = read_rows(path, Line, Options(), report := Report())
    assert (good.value, report.unused) == (Line(code="R1", amount=-1025), ["Note"])
    assert isinstance(bad, Refusal) and bad.reason == "column 'Amount' (amount): empty"
