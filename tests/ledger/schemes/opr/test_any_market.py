"""The engine agrees with a plain model, in any order of arrival, through corrections and repeated closes."""

from collections import Counter
from fractions import Fraction

import pytest

from ledger.core.chunks import chunks
from ledger.core.errors import Refused
from tests.ledger.schemes.opr.generate import YEARS, Generator
from tests.ledger.schemes.opr.model import Model


@pytest.mark.parametrize(("seed", "slips"), [(0, 0), (1, 0), (2, 0), (3, 0.1), (4, 0.1), (5, 0.3)])
def test_charges_and_closes_agree_with_the_model(book, seed, slips):
    generator, sent, billed = Generator(seed, slips), [], {year: Counter() for year in YEARS}
    random = generator.random
    for events in ([*generator.standing_data(), *generator.activity(60)], list(generator.activity(80))):
        events += random.sample(events, len(events) // 10)
        random.shuffle(events)
        for batch in chunks(events, random.choice([40, 150])):
            book.take(*batch)
            sent += batch
            found = {(each.period, each.measure): Fraction(each.amount_minor, 100) for each in book.charges()}
            assert found == Model(sent).charges()
        for year in YEARS:
            if (due := Model(sent).bill(year)) is None:
                assert slips
                with pytest.raises(Refused):
                    book.documents("opr", year)
                continue
            for document in book.documents("opr", year):
                billed[year].update({line.code: Fraction(line.amount_minor, 100) for line in document.lines})
            assert {code: amount for code, amount in billed[year].items() if amount} == due
            assert book.documents("opr", year) == []
