import pytest

from services.formats import to_json
from tests.support.driver import event, parameter, voided
from tests.support.water import Q1, Q2, first_quarter, late_read, second_quarter


@pytest.fixture
def take(cli, tmp_path):
    def take(*events):
        (path := tmp_path / "events.jsonl").write_text("\n".join(map(to_json, events)))
        assert cli("ingest", path).status == 0

    take(*first_quarter())
    return take


@pytest.fixture
def check(cli, tmp_path, take):
    def check(table, *options, period=Q1, party="LP1", form="json"):
        (path := tmp_path / "invoice.csv").write_text(table, "utf-8")
        return cli("check-invoice", "cma", period, path, "--party", party, "--format", form, *options)

    return check


def verdicts(result):
    return sorted((row["status"], row["code"], row["invoiced"], row["expected"]) for row in result.json["lines"])


def explained(result, status):
    return "\n".join(line for row in result.json["lines"] if row["status"] == status for line in row["explanation"])


def test_lines_match_differ_are_missing_or_are_extra(check):
    result = check(
        "measure,date,reference,amount\nR9A,21/05/2024,M1,£10.00\nR9A,22/05/2024,M3,£25.00\nR7A,23/05/2024,M1,£25.00\n"
    )
    assert verdicts(result) == [
        ("differs", "R9A", "25.00", "10.00"),
        ("extra", "R7A", "25.00", None),
        ("matches", "R9A", "10.00", "10.00"),
        ("missing", "R9A", None, "10.00"),
    ]
    assert (result.status, result.json["agrees"], result.json["difference"]) == (0, False, "30.00")
    assert "meter M1" in explained(result, "matches")
    assert "The invoice has £25.00, and this ledger has £10.00" in explained(result, "differs")
    assert "Business Days, 10 allowed" in explained(result, "differs")
    assert "meter M2" in explained(result, "missing")
    assert "no R7A charge for Thu 23 May 2024, M1" in explained(result, "extra")


def test_the_ledgers_own_charges_and_documents_agree_with_it(check, cli, home):
    assert check(cli("charges", "--party", "LP1", "--format", "csv").out).json["counts"]["matches"] == 3
    cli("close", "cma", Q1)
    issued = (home / "documents/CMA-000001.csv").read_text("utf-8")
    for record, against in (("line", "lines"), ("charge", "charges")):
        result = check(issued, "--map", "code=item", "--only", f"record={record}")
        assert (result.json["against"], result.json["agrees"]) == (against, True)


def test_a_table_may_have_its_own_columns_and_numbering(check):
    table = "Id;Standard;Net\n1;r9a;10,00\n2;r9a;10,00\n3;r9a;10,00\n"
    assert check(table, "--map", "measure=Standard", "--map", "amount=Net").json["agrees"]


def test_columns_that_were_not_compared_are_named(check):
    result = check("measure,reference,Billed on,amount\nR9A,X1,2024-01-01,30\n")
    assert result.json["not_compared"] == ["Billed on", "reference"]
    assert "Not compared: Billed on" in result.err
    assert "knows none of the values" in result.err
    assert check("measure,reference,amount\nR9A,M1,10\n").json["not_compared"] == []


def test_one_line_may_total_a_measure(check):
    assert verdicts(check("code,amount\nR9A,30\n")) == [("matches", "R9A", "30.00", "30.00")]


def test_a_charge_billed_twice_is_extra(check):
    result = check("measure,reference,amount\nR9A,M1,10\nR9A,M1,10\nR9A,M2,10\n")
    assert [row[0] for row in verdicts(result)] == ["extra", "matches", "matches", "missing"]
    assert "taken by other lines" in explained(result, "extra")


def test_a_charge_on_another_day_differs(check):
    result = check("measure,reference,date,amount\nR9A,M4,2024-05-23,10\n", party="LP2")
    assert "on another day: Wed 22 May 2024" in explained(result, "differs")


def test_an_extra_line_shows_the_charge_that_was_reversed(check, take):
    standing, read = late_read("M9", "LP2", 23)
    take(standing, read)
    take(voided(read))
    result = check("measure,date,amount\nR9A,2024-05-22,10\nR9A,2024-05-23,10\n", party="LP2")
    assert f"Reversed £10.00 after event {read['id']}" in explained(result, "extra")


def test_what_the_party_is_paid_is_negative(check, take):
    meter = event("cma.meter", spid="S", meter="W", treatment="SWWater", frequency="monthly")
    provider = event("T002.0", spid="S", lp="LP3", at="2024-01-02T10:00")
    read = event("T005.0", spid="S", meter="W", read_type="C", effective="2024-03-01", at="2024-05-21T10:00")
    take(meter, provider, read)
    for table in ("measure,amount\nR8B,-15\n", "measure,payer,payee,amount\nR8B,SW,LP3,15\n"):
        assert verdicts(check(table, party="LP3")) == [
            ("matches", "R8B", "-15.00", "-15.00"),
            ("missing", "R10B", None, "40.00"),  # The meter then goes unread.
        ]


@pytest.mark.parametrize("closed", [[], [Q1], [Q1, Q2]])
def test_an_invoices_lines_are_compared_after_caps_and_earlier_periods(check, take, cli, closed):
    take(*second_quarter(), parameter("cma", "vat_rate", 20))
    for label in closed:
        cli("close", "cma", label)
    result = check("code,amount\nCMA,20.00\nSWLP,-5\n", period=Q2)
    assert verdicts(result) == [("differs", "CMA", "20.00", "15.00"), ("extra", "SWLP", "-5.00", None)]
    assert "which applies\nLess £30.00 for earlier periods" in explained(result, "differs")


@pytest.mark.parametrize(
    ("table", "party", "cause"),
    [
        ("", "LP1", "invoice.csv"),
        ("measure,amount\n", "LP1", "invoice.csv"),
        ("measure,amount\nR1A,10\nR2A,0\n", "LP1", "nothing was checked"),
        ("measure,date,amount\nR9A,2023-05-21,10\n", "LP1", "nothing was checked"),
        ("measure,amount\nR9A,10\n", "LP9", "nothing was checked"),
        ("measure,cost\nR9A,10\n", "LP1", "amount"),
        ("amount\n10\n", "LP1", "needs a code or a measure"),
        ("measure,amount\nR9A,10\nR9A,ten\n", "LP1", "ten"),
        ("measure,amount\nR9A,10.0051\n", "LP1", "2 decimal places"),
        ("party,measure,amount\nLP1,R9A,10\nLP2,R9A,10\n", "LP1", "only LP1's lines"),
    ],
)
def test_a_table_that_cannot_be_checked_is_an_error(check, table, party, cause):
    result = check(table, party=party)
    assert (result.status, result.out) == (1, "")
    assert cause in result.err


def test_people_are_shown_the_verdict_and_why(check):
    shown = check("measure,reference,amount\nR9A,M4,25\n", party="LP2", form="table").out
    assert "0 match, 1 differ, 0 missing, 0 extra" in shown
    assert "C read of meter M4" in shown
