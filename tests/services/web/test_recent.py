from services.web.recent import Recent


class Work:
    """Takes so long by its own clock, and answers with how many times it has run."""

    def __init__(self, takes_s):
        self.takes_s, self.now, self.runs = takes_s, 0, 0

    def __call__(self):
        self.now, self.runs = self.now + self.takes_s, self.runs + 1
        return self.runs


def test_a_quick_answer_stands_only_until_the_ledger_moves():
    work = Work(0.01)
    recent = Recent(lambda: work.now)
    assert [recent.answer("q", batch, work) for batch in (1, 1, 2)] == [1, 1, 2]
    assert recent.answer("another", 2, work) == 3


def test_a_slow_answer_rests_for_ten_times_as_long_as_it_took():
    work = Work(2)
    recent = Recent(lambda: work.now)
    recent.answer("q", 1, work)
    work.now += 19
    assert recent.answer("q", 2, work) == 1
    work.now += 1
    assert recent.answer("q", 2, work) == 2
