"""More subjects are due than the engine takes at once."""

import pytest

from ledger.verify import rebuild
from tests.simulation.stories import STORIES


@pytest.fixture(autouse=True)
def few_at_once(monkeypatch):
    monkeypatch.setattr("ledger.engine.desk._DUE_AT_ONCE", 3)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("story", STORIES)
def test_a_rebuild_posts_nothing(book, story, seed):
    story = story(seed)
    book.take(*story.next_round(), *story.next_round(), as_of=story.today)
    [(before,)] = book.sql("SELECT COUNT(*) FROM entries")
    rebuild(book.ledger)
    assert book.sql("SELECT COUNT(*) FROM entries") == [(before,)] != [(0,)]


def test_a_file_with_many_readers_wakes_them_all_and_is_named_as_the_cause(any_book):
    meter = {"type": "cma.meter", "spid": "S", "treatment": "SWWater", "frequency": "monthly"}
    meters = [{"id": f"m{n}", "meter": f"M{n}", "last_read": "2024-04-01", **meter} for n in range(10)]
    registered = {"type": "T003.1", "at": "2024-01-05T10:00:00", "spid": "S", "lp": "LP1", "effective": "2024-01-05"}
    any_book.take({"id": "r", **registered}, *meters, as_of="2024-06-14")
    assert len(any_book.owed("R10B")) == 10

    any_book.take({"id": "v", "type": "cma.vacancy", "spid": "S", "vacant": True, "effective": "2024-04-10"})
    assert any_book.owed() == []
    assert any_book.sql("SELECT DISTINCT why FROM entries WHERE reverses IS NOT NULL") == [("event v",)]
