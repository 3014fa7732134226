"""The work that one more interruption takes, counted in the facts and notes that the rules are shown."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import pytest

from ledger.schemes.stpis import SCHEME
from ledger.store.database import sqlite_url
from tests.ledger.schemes.stpis.network import customers, determination, network, outage
from tests.support.driver import Driver


@pytest.mark.parametrize("minutes", [1, 60])
def test_one_more_interruption_reads_no_more_after_a_year_than_at_the_start(tmp_path, minutes):
    shown = Counter()

    def counting(assessor):
        def assess(case):
            found = assessor(case)
            files = [case.own, *(case.loaded[key] for key in case.watched)]
            shown[case.key[0]] += sum(len(file.facts) + len(file.notes) for file in files)
            return found

        return assess

    def one_more(day, nmis):
        book.take(outage(day, 60, 1))  # A day's first sustained interruption also checks the boundary.
        shown.clear()
        book.take(outage(day, minutes, nmis, feeder="F"))
        return dict(shown)

    scheme = replace(SCHEME, assessors={kind: counting(each) for kind, each in SCHEME.assessors.items()})
    with Driver(sqlite_url(tmp_path / "book.db"), [scheme]) as book:
        book.take(network(), customers(), determination(t_med=50))
        at_first = one_more("2024-07-02", "B C")
        days = [date(2024, 7, 4) + timedelta(days=number) for number in range(360)]
        book.take(*(outage(str(day), (1, 60)[day.day % 2], f"N{day.day}", feeder="F") for day in days))
        assert one_more("2025-06-30", "D E") == at_first
        assert at_first.keys() >= {"outage", "recloses", "day", "customer"}
