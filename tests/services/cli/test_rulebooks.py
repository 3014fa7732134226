import pytest

from services.formats import to_json
from tests.support.driver import parameter


@pytest.fixture
def override(cli, tmp_path):
    def override(*events):
        (path := tmp_path / "rulings.jsonl").write_text("\n".join(map(to_json, events)))
        return cli("ingest", path)

    return override


def values(cli, *arguments):
    return {(row["name"], row["party"]): row for row in cli("parameters", *arguments, "--format", "json").json}


def test_schemes_lists_each_measure_with_its_clause(cli):
    schemes = {each["scheme"]: each for each in cli("schemes", "--format", "json").json}
    assert {"measure": "SDM2", "clause": "OPR Direction 8, 11", "about": "Prepayment"} in schemes["opr"]["measures"]
    assert 'cma,R7A,"CSD0002 Table 1, R7A"' in cli("schemes", "--format", "csv").out
    assert "opr: Operational Performance Regime" in cli("schemes").out


def test_every_installed_scheme_lists_its_parameters(cli):
    for scheme in cli("schemes", "--format", "json").json:
        assert all(row["source"] for row in values(cli, scheme["scheme"]).values())
        assert "vat_rate" in cli("parameters", scheme["scheme"]).out


def test_parameters_are_those_of_the_day(cli):
    days = ("2021-03-31", "2022-03-31", "2022-04-01")
    assert [values(cli, "opr", "--on", day)["section", None]["value"] for day in days] == [None, "B", "A"]
    assert "not set" in cli("parameters", "opr", "section", "--on", days[0]).out


def test_an_override_says_who_made_it(cli, override):
    override(ruling := parameter("cma", "level_2", "30", "2024-06-01"))
    before, after = (values(cli, "cma", "--on", day)["level_2", None] for day in ("2024-05-31", "2024-06-01"))
    assert (before["value"], before["source"], before["overridden_by"]) == ("25.00", "CSD0002 2.5", None)
    assert (after["value"], after["from"], after["event"]) == ("30", "2024-06-01", ruling["id"])
    assert after["overridden_by"] == "command line"
    assert "rulings.jsonl" in after["read_from"]


def test_a_partys_own_value_is_listed_once_it_is_in_force(cli, override):
    override(parameter("cma", "cap_percent", "1", "2024-06-01", party="LP1"))
    assert list(values(cli, "cma", "cap_percent", "--on", "2024-05-31")) == [("cap_percent", None)]
    assert values(cli, "cma", "cap_percent", "--on", "2024-06-01")["cap_percent", "LP1"]["value"] == "1"


def test_a_family_can_be_listed_alone(cli):
    assert {name.split(".")[1] for name, _ in values(cli, "cma", "measures.R7A")} == {"R7A"}


def test_an_unknown_name_is_refused_with_the_nearest(cli, override):
    asked, sent = cli("parameters", "opr", "frist_month"), override(parameter("opr", "frist_month", "2021-04"))
    for result in (asked, sent):
        assert result.status == 1
        assert "did you mean first_month?" in result.out + result.err
    assert "did you mean rates" in cli("parameters", "bsc", "ratez").err
    assert "did you mean opr?" in cli("parameters", "orp").err
