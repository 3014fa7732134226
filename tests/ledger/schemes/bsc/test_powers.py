"""What the Board may decide, set by events and without touching code."""

import json
import re
import shlex
from pathlib import Path

import pytest

from ledger.core.errors import Refused
from tests.ledger.schemes.bsc.market import MAY, levels, price, run, setting, suspension, waiting
from tests.support.driver import voided

PAGE = Path(__file__).parents[4] / "docs" / "schemes" / "bsc.md"


def test_the_manuals_class_table_loads_and_releases_the_run_that_waited_for_it(cli, tmp_path, monkeypatch):
    def owed():
        return {each["scope"]: each["amount"] for each in cli("charges", "--format", "json").json}

    page = PAGE.read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    Path("classes.csv").write_text(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    events = (
        price(100),
        run({108: 900, 109: 50, 113: 40, 115: 10, 118: 7}, "SF", "2025-10-10", settlement_date="2025-10-01"),
    )
    Path("runs.jsonl").write_text("\n".join(map(json.dumps, events)))
    cli("ingest", "runs.jsonl", "--as-of", "2025-10-31")
    assert owed() == {}
    cli(*shlex.split(re.search(r"^chargebook (ingest classes\.csv .*)$", page, re.MULTILINE)[1]))
    assert owed() == {"_A smart SF": "27.00"}


def test_only_the_run_with_an_unknown_class_waits(book):
    book.take(run({18: 900, 17: 100, 66: 0}), run({18: 900, 17: 100, 65: 1}, on="2024-05-02"))
    assert (book.owed(), len(waiting(book))) == (["SP08a AAAA>PAB 2024-05-02 226.80"], 1)
    book.take(setting("classes.66", "not measured"))
    assert (book.owed(), waiting(book)) == (["SP08a AAAA>PAB 2024-05-02 453.60"], [])


def test_a_close_names_each_undefined_class_once_with_the_first_day_that_needs_it(book):
    book.take(*(run({200: 1, 200 + n: 1}, on=f"2024-05-0{n}", supplier=name) for n in (1, 2) for name in ("AA", "BB")))
    assert "a class is not defined on 2023-03-28: set classes.200, classes.201" in waiting(book)
    with pytest.raises(Refused) as refusal:
        book.close("bsc", MAY)
    assert [reason.split(": ")[1] for reason in refusal.value.reasons] == [
        "set classes.200 from 2023-03-28",
        "set classes.201 from 2023-03-28",
        "set classes.202 from 2023-03-29",
    ]


def test_a_class_is_read_on_the_settlement_day(book):
    days = [run({18: 900, 19: 100}, on=f"2024-05-0{n}", settlement_date=f"2023-03-0{n}") for n in "12"]
    book.take(*days, setting("classes.19", "sp08a Estimated", "2023-03-02"))
    assert book.owed() == ["SP08a AAAA>PAB 2024-05-02 226.80"]


@pytest.mark.parametrize("value", ["smart", "SP08d actual", "smart estimated", "SP08a F actual"])
def test_a_class_that_makes_no_sense_is_refused(book, value):
    assert "a segment and then accurate or limited" in book.refusal(setting("classes.200", value))


def test_the_board_adds_a_segment(book):
    classes = setting("classes.200", "heat accurate"), setting("classes.201", "heat limited")
    book.take(price(100), run({200: 90, 201: 10}), *classes, as_of="2024-05-31")
    assert "set segments.heat.charged" in waiting(book)[0]
    book.take(setting("segments.heat.charged", True))
    with pytest.raises(Refused, match=r"set segments\.heat\.qualifying\.RF"):
        book.close("bsc", MAY)
    book.take(setting("segments.heat.qualifying.RF", 90))
    assert book.close("bsc", MAY) == {"AAAA MHHS": "120.00", "AAAA MHHS_SHARE": "-120.00"}


@pytest.mark.parametrize(
    ("ruling", "owed"),
    [
        (setting("segments.smart.charged", False, "2024-05-01"), {"SP08a": 45360}),
        (setting("segments.smart.charged", False, "2024-05-02"), {"SP08a": 45360, "MHHS-RF": 24000}),
        (setting("rates.MHHS.RF", 2), {"SP08a": 45360, "MHHS-RF": 4000}),
        (setting("levels.SP08a.RF", 91, party="AAAA"), {"SP08a": 6480, "MHHS-RF": 24000}),
        (setting("commencement.SP08.date", "2024-05-01"), {"SP08a": 45360, "MHHS-RF": 24000}),
        (setting("commencement.SP08.date", "2024-05-02", "2024-05-02"), {"MHHS-RF": 24000}),
        (setting("commencement.MHHS.date", "2024-03-01"), {"SP08a": 45360, "MHHS-RF": 24000}),
        (setting("commencement.MHHS.date", "2024-03-02"), {"SP08a": 45360}),
        (suspension("2024-05-01", measure="MHHS-RF"), {"SP08a": 45360}),
        (suspension("2024-05-01", "2024-05-01"), {"SP08a": 22680, "MHHS-RF": 12000}),
        (suspension("2024-05-02", "2024-05-31"), {"SP08a": 22680, "MHHS-RF": 12000}),
        (suspension("2024-05-01", party="BBBB"), {"SP08a": 45360, "MHHS-RF": 24000}),
    ],
)
def test_a_ruling_changes_the_charges_and_not_what_was_measured(book, ruling, owed):
    runs = [run({18: 900, 17: 100, 108: 90, 113: 10}, on=f"2024-05-0{n}") for n in "12"]
    book.take(price(100), *runs, as_of="2024-05-31")
    before = book.owed()
    book.take(ruling)
    assert {charge.measure: charge.amount_minor for charge in book.charges()} == owed
    assert levels(book) == {"AAAA SP08a RF": ("90.00", "no"), "AAAA MHHS-smart RF": ("90.00", "no")}
    book.take(voided(ruling))
    assert book.owed() == before


@pytest.mark.parametrize(
    ("ruling", "reason"),
    [
        (setting("national_cap", 1, party="AAAA"), "national_cap is the same for every party"),
        (setting("classes.200", "smart limited", party="AAAA"), "classes.200 is the same for every party"),
        (setting("segments.Smart.charged", False), "a segment is named in small letters"),
    ],
)
def test_a_ruling_that_no_rule_would_read_is_refused(book, ruling, reason):
    assert reason in book.refusal(ruling)
