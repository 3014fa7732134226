from ledger import kept_liabilities as keeping
from ledger.engine import cabinet
from ledger.liabilities import liabilities
from tests.support.driver import Driver, event, parameter, voided
from tests.support.http import new_spid


def kept(book):
    with book.ledger.read() as view:
        found = keeping.kept_liabilities(view)
    with book.ledger.read() as untouched:
        assert found == liabilities(untouched)
    return found


def test_kept_liabilities_follow_every_kind_of_change(any_book):
    book = any_book
    qr, other = (event("cma.settlement", party="LP1", period="2024-25-Q1", amount=n) for n in (1000, 2000))
    book.take(new_spid())
    for change in (
        lambda: book.take(as_of="2024-07-31"),
        lambda: book.take(qr),
        lambda: book.take(parameter("cma", "cap_percent", "1")),
        lambda: book.take(voided(qr)),
        lambda: book.take(other),
        lambda: book.documents("cma", "2024-25-Q1"),
    ):
        before = kept(book)
        change()
        assert kept(book) != before


def test_a_reader_of_an_earlier_moment_is_not_given_later_figures(book):
    book.take(new_spid(), as_of="2024-06-30")
    with book.ledger.read() as earlier:
        book.take(event("cma.settlement", party="LP1", period="2024-25-Q1", amount=1000))
        later = kept(book)
        assert keeping.kept_liabilities(earlier) == liabilities(earlier) != later
    assert kept(book) == later


def test_nothing_is_kept_from_a_history_that_the_database_has_lost(book, postgres_url):
    """As after a failover to a replica that was behind."""
    book.take(new_spid(), event("cma.settlement", party="LP1", period="2024-25-Q1", amount=1000), as_of="2024-06-30")
    lost = kept(book)
    with Driver(postgres_url) as replica:
        replica.take(new_spid(), event("cma.settlement", party="LP1", period="2024-25-Q1", amount=2000))
        replica.take(as_of="2024-06-30")
        replica.take(new_spid("S2"))
        replica.ledger.schemes = book.ledger.schemes
        assert kept(replica) != lost


def test_events_that_were_read_for_one_answer_are_not_parsed_for_the_next(book, monkeypatch):
    book.take(new_spid(), event("cma.settlement", party="LP1", period="2024-25-Q1", amount=1000), as_of="2024-06-30")
    before = kept(book)
    book.take(new_spid("S2"))
    with book.ledger.read() as view, monkeypatch.context() as patch:
        patch.delattr(cabinet, "load")
        assert keeping.kept_liabilities(view) != before


def test_only_the_scheme_that_took_an_event_is_worked_out_again(book, monkeypatch):
    book.take(new_spid())
    kept(book)
    book.take(new_spid("S2"))
    asked = []
    monkeypatch.setattr(
        keeping, "liabilities", lambda view, scheme: asked.append(scheme) or liabilities(view, scheme=scheme)
    )
    assert kept(book) == kept(book)
    assert asked == ["cma"]
