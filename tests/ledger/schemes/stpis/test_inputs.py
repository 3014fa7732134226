"""Slips in what a network sends are forgiven, refused or shown."""

from tests.ledger.schemes.stpis.network import actuals, customers, determination, levels, network, note, outage, setting
from tests.support.driver import revised


def test_a_parameter_is_checked_in_any_case_and_given_once(book):
    assert "cannot be over 100" in book.refusal(actuals({"Telephone": 101}))
    assert "are the same parameter" in book.refusal(actuals({"saidi.urban": 1, "SAIDI.Urban": 2}))
    assert "not both" in book.refusal(determination({"MAIFI.urban": 1, "MAIFIe.Urban": 1}))


def test_a_beta_below_the_schemes_is_refused_as_a_parameter(book):
    assert "expected 2.5 or more" in book.refusal(setting("major_event_day.beta", "2.49"))
    book.take(setting("major_event_day.beta", "2.5"), setting("major_event_day.significance", "0.01"))


def test_interruptions_without_a_duration_are_counted_aloud_until_they_end(book):
    first, *rest = still_off = [
        outage(f"2024-08-0{n}", None, n, incident="storm" if n > 1 else None) for n in (1, 2, 3)
    ]
    book.take(network(), *still_off)
    assert levels(book)["open_interruptions"] == 3
    assert "3 interruptions of 2024-25 still open" in book.liabilities()["NET"].position.note
    book.take(customers(), determination(), *(revised(each, minutes=10) for each in rest))
    assert "1 interruption of 2024-25 still open" in note(book, "s_factor")
    book.take(revised(first, minutes=10))
    assert "open_interruptions" not in levels(book)
    assert "still open" not in book.liabilities()["NET"].position.note
    assert book.verify() == []
