"""Cells as people type them."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from tests.support.files import OUTAGES, workbook


@pytest.fixture
def outages(read):
    """A file in which one column varies."""

    def outages(heading, *cells, separator=",", **options):
        field = next(iter(options.get("map", [heading])))
        usual = {name: cell for name, cell in {"start": "2024-05-03 10:00", "customers": "1"}.items() if name != field}
        rows = [[heading, *usual], *([f'"{cell}"', *usual.values()] for cell in cells)]
        return read("\n".join(map(separator.join, rows)), **OUTAGES, **options)

    return outages


@pytest.mark.parametrize(
    "cell",
    [
        "2024-05-03T14:30:00",
        "2024/05/03 14:30",
        "3/5/2024 14:30",
        "03.05.24 14:30:00",
        "03/05/2024 2:30 PM",
        "3-May-24 2.30pm",
        "Friday 3rd May 2024 at 14:30",
        "May 3, 2024 2:30 p.m.",
        "45415.6041666667",
        "202405031430",
        "3/5/2024 14.30",
        "3/5/2024 1430",
        "03-MAY-24 02.30.00.000000 PM",
    ],
)
def test_a_time_is_read_in_any_usual_form(outages, cell):
    assert outages("start", cell).column("start") == [datetime(2024, 5, 3, 14, 30)]


def test_twelve_oclock_and_the_end_of_a_day(outages):
    found = outages("start", "13/5/2024 12:05 am", "13/5/2024 12:05 pm", "13/5/2024 24:00").column("start")
    assert [f"{each:%d %H:%M}" for each in found] == ["13 00:05", "13 12:05", "14 00:00"]


def test_the_date_order_is_settled_for_the_whole_column(outages):
    american = outages("notice", *["01/02/2024"] * 500, "01/13/2024")
    assert american.column("notice")[0] == date(2024, 1, 2)
    assert "month first because of '01/13/2024' on row 502" in american.flags
    unproven = outages("notice", "01/02/2024")
    assert unproven.column("notice") == [date(2024, 2, 1)] and "--dates month-first" in unproven.flags
    assert outages("notice", "01/02/2024", dates="month-first").column("notice") == [date(2024, 1, 2)]


def test_a_column_of_mixed_orders_is_refused(outages):
    found = outages("notice", "01/02/2024", "13/01/2024", "01/13/2024")
    assert found.events == []
    assert all(part in found.refused[0] for part in (":2:", "'notice'", "row 3", "row 4", "--dates day-first"))


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [("1,247.00", 1247), ("1 247,5", "1247.5"), ("1.247e3", 1247), ("1.5 h", 90), ("1:30:00", 90), ("45 mins", 45)],
)
def test_a_number_is_exact(outages, cell, minutes):
    assert outages("minutes", cell).column("minutes") == [Decimal(minutes)]


def test_a_decimal_mark_that_nothing_settles_is_refused(outages):
    assert "--decimal comma" in outages("minutes", "1.247", separator=";").refused[0]
    assert outages("minutes", "1.247", "0,5", separator=";").column("minutes") == [1247, Decimal("0.5")]
    assert outages("minutes", "1.247", separator=";", decimal="point").column("minutes") == [Decimal("1.247")]


def test_a_headings_unit_is_used_and_flagged(outages):
    found = outages("Duration (hours)", "1.5", map={"minutes": "Duration"})
    assert found.column("minutes") == [90] and "multiplied by 60" in found.flags
    assert outages("Duration", "90", map={"minutes": "Duration/60"}).column("minutes") == [Decimal("1.5")]


def test_a_minus_may_trail_but_is_written_once(read):
    cells = ["25.00-", '"£1,247.50 -"', "3- GBP", "-25-", "(25-)", "5-day"]
    year = {"dnsp": "N", "year": "2024-25", "ar": "1"}
    found = read("\n".join(["bank", *cells]), type="stpis.revenue", set=year)
    assert [each.bank for each in found.events] == [-25, Decimal("-1247.5"), -3]
    assert ["not a number" in each for each in found.refused] == [True] * 3


def test_money_and_per_cent(read):
    assert read('amount\n"£1,247.50"', type="payment", set={"scheme": "cma", "party": "A", "date": "3/5/2024"}).column(
        "amount"
    ) == [Decimal("1247.5")]
    assert read("party,month,share\nA,May-24,2.5%", type="bsc.funding").column("share") == [Decimal("0.025")]


@pytest.mark.parametrize("cell", ["2024-05", "2024 MAY", "May 2024", "May-24", "5/2024", "202405", "13/05/2024"])
def test_a_month_is_read_in_any_usual_form(read, cell):
    assert read(f"month,index\n{cell},386.4", type="bsc.rpi").column("month") == ["2024-05"]


def test_thousands_that_nothing_settles_are_flagged(outages):
    found = outages("minutes", "1,247", separator="\t")
    assert found.column("minutes") == [1247] and "--decimal comma" in found.flags


def test_an_id_that_json_holds_as_a_float_is_mended_or_refused(read):
    line = '{"id": "1.0", "type": "T003.0", "at": "2024-05-01T10:00", "spid": %s}'
    assert read(line % '"12.0"').column("spid") == ["12.0"]
    assert read(line % "200001234567.0").column("spid") == ["200001234567"]
    for rounded in ("2.00001e11", '"2.00001E+11"'):
        assert "scientific notation" in read(line % rounded).refused[0]


@pytest.mark.parametrize(("cell", "said"), [(2.00001e11, "rounded"), (date(2024, 3, 1), "made it from an id")])
def test_an_id_that_a_workbook_may_have_changed_is_flagged(read, cell, said):
    assert said in read(workbook(["party", "name"], [cell, "A Ltd"]), type="party").flags


def test_flags_and_empty_cells(outages):
    found = outages("planned", "Y", "yes", "TRUE", "Planned", "n", "Unplanned", "NA", "-")
    assert found.column("planned") == [True] * 4 + [False] * 4


def test_codes_in_any_case_and_the_regulators_spelling(read):
    customers = read("dnsp,year,feeder_type,opening,closing\nN,2020/21,Short Rural,1,2", type="stpis.customers")
    assert (customers.column("feeder_type"), customers.column("year")) == (["short_rural"], ["2020-21"])
    meters = read("meter,treatment,frequency\nM,Private Water,Bi-Annual", type="cma.meter")
    assert (meters.column("treatment"), meters.column("frequency")) == (["PrivateWater"], ["biannual"])
    reads = read("type,at,spid,meter,read_type,effective,lp\nt005.1,45426,1,M,c,45420,L")
    assert (reads.column("type"), reads.column("read_type")) == (["T005.1"], ["C"])


@pytest.mark.parametrize(
    ("heading", "cell", "said"),
    [
        ("id", "2.00001E+11", "scientific notation"),
        ("feeder", "2.00001E11", "scientific notation"),
        ("nmis", "4.10235E+10", "scientific notation"),
        ("start", "31/02/2024", "no such day"),
        ("start", "3/5/2024 25:00", "no such time"),
        ("minutes", "1:30", "hours and minutes, or minutes and seconds"),
        ("minutes", "about 90", "not a number"),
        ("minutes", "5%", "not measured in %"),
        ("customers", "1.5", "whole number"),
        ("planned", "maybe", "--value 'planned:maybe=yes'"),
        ("feeder", "Caf\ufffd", "another encoding"),
    ],
)
def test_a_refusal_names_the_row_the_column_and_the_cause(outages, heading, cell, said):
    [refusal] = outages(heading, cell).refused
    assert f"file.csv:2: column '{heading}'" in refusal and said in refusal


def test_a_word_processors_apostrophe_is_kept_and_flagged(outages):
    found = outages("feeder", "O\u2019Neil Road")
    assert found.column("feeder") == ["O\u2019Neil Road"] and "curly quote" in found.flags


def test_times_in_a_named_zone_are_flagged_at_a_clock_change(outages):
    found = outages("start", "2024-10-27 01:30", "2024-03-31 01:30", "2024-03-31 02:30", timezone="Europe/London")
    assert [each.utcoffset().seconds for each in found.column("start")] == [3600, 0, 3600]
    twice, never = found.flags.splitlines()
    assert "occurs twice" in twice and "2024-10-27T01:30:00+00:00" in twice
    assert "never occurs" in never and "taken as 02:30" in never
