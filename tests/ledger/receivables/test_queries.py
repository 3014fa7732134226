import pytest

from ledger.core.errors import NotFound, Refused
from ledger.receivables.queries import queries, waivers
from ledger.receivables.recording import waive
from ledger.store.database import sqlite_url
from ledger.verify import rebuild
from tests.ledger.schemes.cma.market import meter, read, registered
from tests.support.driver import event, revised, voided
from tests.support.fees import Market, fee, lines, setting, statement_of, sums

FEE = fee(100)


@pytest.fixture
def billed(market):
    """FEES-000001 is dated Tuesday 20 August, and Monday 26 August is a bank holiday."""
    market.take(FEE, setting("default_interest_rate", "36.5"))
    market.bill(on="2024-08-20")
    return market


def query(day="2024-08-21", **more):
    fields = {"scheme": "fees", "party": "A", "document": "FEES-000001", "date": day, "reason": "We make it £60"}
    return event("query", **fields | more)


def outcome(of, result, **more):
    return event("query_outcome", scheme="fees", query=of["id"], outcome=result, date="2024-09-01", reason="So", **more)


def tracked(market):
    with market.ledger.read() as view:
        return [(each.status, each.in_time) for each in queries(view)]


def test_a_query_is_in_time_for_ten_business_days(billed):
    billed.take(query("2024-09-04"), late := query("2024-09-05"))
    assert tracked(billed) == [("open", True), ("open", False)]
    assert [(remark.kind, remark.event) for remark in billed.remarks()] == [("flagged", late["id"])]


def test_a_query_withholds_nothing(billed):
    billed.take(asked := query())
    assert sums(billed, "A", "2024-09-14") == ("100.00", "1.00")
    billed.take(outcome(asked, "rejected"))
    assert [len(statement_of(billed, "A", on)["open_queries"]) for on in ("2024-08-31", "2024-09-01")] == [1, 0]


def test_a_query_of_anothers_document_and_an_outcome_without_its_query_wait(billed):
    billed.take(query(document="FEES-000002"), outcome(asked := query(), "withdrawn"))
    assert [remark.kind for remark in billed.remarks()] == ["waiting", "waiting"]
    billed.take(asked)
    assert tracked(billed) == [("waiting", None), ("withdrawn", True)]
    assert "We make it" not in billed.explain("FEES-000002")


def test_a_correction_that_upholds_a_query_shows_in_explain(billed):
    [charge] = billed.charges()
    billed.take(asked := query(charge=charge.id))
    billed.take(outcome(asked, "upheld", correction=FEE["id"]), revised(FEE, amount="60"))
    for id in (charge.id, "FEES-000001"):
        assert f"upheld on Sun 1 Sep 2024; corrected by event {FEE['id']}" in billed.explain(id)
    assert "We make it" in billed.explain("FEES-000001")
    assert "We make it" not in billed.explain(charge.id)  # The payee may read this one.


def test_a_waiver_is_credited_explained_and_can_be_taken_back(billed):
    [charge] = billed.charges()
    billed.take(asked := query())
    id = waive(billed.ledger, charge.id, "The gateway was down", asked["id"])
    assert billed.charges() == []
    assert tracked(billed) == [("upheld", True)]
    assert "(waived)" in billed.explain(charge.id)
    for explained in (charge.id, "FEES-000001"):
        assert "The gateway was down" in billed.explain(explained)
    assert lines(billed.bill(on="2024-08-25")["A"]) == {"FEE north": "-100.00"}
    rebuild(billed.ledger)
    assert billed.charges() == []
    billed.take(voided({"id": id, "type": "waiver"}))
    assert billed.charges() == [charge]


def test_a_waiver_may_come_before_its_charge(billed, tmp_path):
    [charge] = billed.charges()
    with Market(sqlite_url(tmp_path / "other.db")) as other:
        other.take(event("waiver", scheme="fees", charge=charge.id, reason="Agreed"))
        with other.ledger.read() as view:
            assert [each.charge for each in waivers(view)] == [None]
        other.take(FEE)
        assert other.charges() == []
        assert "Agreed" in other.explain(charge.id)
        assert other.verify() == []


def test_a_waiver_reaches_a_charge_that_folded_state_had_settled(book):
    book.take(meter(frequency="monthly", last_read="2024-01-02"), registered(), as_of="2024-06-01")
    book.take(read("C", "2024-06-03", "2024-06-04", lp="LP1"), as_of="2024-06-10")
    first, *rest = book.charges()
    waive(book.ledger, first.id, "Agreed")
    book.take(read("C", "2024-06-11", "2024-06-12", lp="LP1"))
    assert rest
    assert book.charges() == rest


def test_a_waiver_needs_a_charge_and_a_reason(billed):
    [charge] = billed.charges()
    with pytest.raises(NotFound, match="no charge"):
        waive(billed.ledger, "0" * 16, "Agreed")
    with pytest.raises(NotFound, match="no query"):
        waive(billed.ledger, charge.id, "Agreed", "q9")
    with pytest.raises(Refused, match="expected a reason"):
        waive(billed.ledger, charge.id, " ")
    waive(billed.ledger, charge.id, "Agreed")
    with pytest.raises(Refused, match="already waived"):
        waive(billed.ledger, charge.id, "Agreed")
