from datetime import UTC, date, datetime, time

import pytest

from services.demo.markets.bsc import sample


@pytest.mark.parametrize("today", ["2026-04-01", "2031-01-02"])
def test_the_sample_market_closes_on_any_day_with_a_cap_that_bites(book, today):
    market = sample(date.fromisoformat(today))
    book.now = datetime.combine(date.fromisoformat(today), time(12), UTC)
    book.take(*market.events, as_of=today)
    [month] = market.closes
    codes = {key.split()[1] for key in book.close("bsc", month)}
    assert codes == {"CHARGES", "NHH_SHARE", "FUNDING_SHARE", "MHHS", "MHHS_SHARE"}
    worst = book.liabilities()["EMBR"].position
    assert worst.after_caps_minor < worst.accrued_minor
    assert book.remarks() == []
