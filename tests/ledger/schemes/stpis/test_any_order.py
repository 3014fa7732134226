from collections import Counter
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from random import Random

import pytest
from pytest import approx

from ledger.core.periods import year_of
from tests.ledger.schemes.stpis.model import Model
from tests.ledger.schemes.stpis.network import (
    calls,
    completion,
    customers,
    determination,
    levels,
    network,
    request,
    revenue,
    stpis,
)
from tests.support.driver import revised, voided

NETWORKS = {"NSW": ("Australia/Sydney", 7), "SA": ("Australia/Adelaide", 1), "WA": ("Australia/Perth", 7)}
FEEDERS = {"F1": "urban", "F2": "long_rural", "F3": "coast"}
YEARS, TODAY = (2023, 2024), date(2025, 4, 9)
# Few days, so that events meet: the ends of years, clock changes and holidays.
DAYS = "2023-07-01 2023-10-01 2023-12-31 2024-01-29 2024-04-07 2024-06-30 2024-07-01 2024-08-14 2024-10-06 2024-12-27"
DAYS = [date.fromisoformat(each) for each in DAYS.split()]


def label(year, first_month):
    return year_of(date(year, first_month, 1), first_month).label


def terms(random, dnsp):
    zone, first_month = NETWORKS[dnsp]
    yield network(zone, dnsp, dnsp=dnsp, year_starts=first_month)
    for year in (2022, *YEARS):
        named = {"dnsp": dnsp, "year": label(year, first_month)}
        yield from (customers(random.randint(300, 400), segment, closing=351, **named) for segment in FEEDERS.values())
        targets = {"saidi.urban": 60, "saifi.coast": 1, "maifie.urban": "0.2", "maifi.long_rural": 1, "telephone": 70}
        rates = {name: "-0.04" if name == "telephone" else "0.03" if "saidi" in name else "0.8" for name in targets}
        boundary = random.choice([{}, {"beta": "2.8"}, {"t_med": random.randint(10, 60)}])
        yield determination(targets, rates=rates, **boundary, **named)
        yield revenue(random.randint(10**6, 10**8), **named)
        yield calls(date(year, 9, 9), 50, 40, dnsp=dnsp)
    for _ in range(random.choice([0, 1, 12, 12])):
        day = random.choice([*DAYS, *(date(year, 3, 1) for year in range(2017, 2024))])
        yield stpis("daily", dnsp, date=day, saidi=random.choice([0, 5, 8, "11.5"]))


def interruption(random, dnsp):
    day, feeder = random.choice(DAYS), random.choice(list(FEEDERS))
    start = datetime.combine(day, random.choice([time(0), time(1, 30), time(23, 55)]))
    start += timedelta(seconds=random.randrange(0, 480, 30))
    fields = {"start": start if random.random() < 0.8 else start.replace(tzinfo=UTC), "feeder_type": FEEDERS[feeder]}
    nmis = random.sample("ABCDEF", random.randint(1, 5))
    count = random.choice([5, 6, 7, 50, 90])
    fields |= random.choice([{"nmis": nmis}, {"nmis": nmis}, {"customers": count}, {"nmis": nmis, "customers": count}])
    minutes = random.choice(["0.1", "0.5", 1, 3, "3.5", 20, 20, 45, 180, 400, 720, 721, 1100])
    lasting = [{"minutes": minutes}] * 6 + [{}]
    if "customers" in fields:
        lasting += [{"customer_minutes": random.choice([10, 1000, 5000])}] * 2
    lasting += [{"end": fields["start"] + timedelta(seconds=int(60 * Fraction(minutes)))}] * 3
    fields |= random.choice(lasting)
    chances = [
        (0.8, {"feeder": feeder}),
        (0.3, {"incident": f"{day}/{random.randint(1, 2)}", "reinterruption": random.random() < 0.3}),
        (0.1, {"single_phase": True}),
        (0.05, {"planned": True}),
        (0.1, {"planned": True, "notice": day - timedelta(days=random.randint(0, 8))}),
        (0.08, {"exclusion": f"3.3(a)({random.randint(2, 8)})"}),
    ]
    for chance, more in chances:
        fields |= more if random.random() < chance else {}
    return stpis("interruption", dnsp, **fields)


def market(random, dnsp):
    yield from terms(random, dnsp)
    for _ in range(130):
        yield (first := interruption(random, dnsp))
        if (luck := random.random()) < 0.15:
            yield voided(first) if luck < 0.05 else {**interruption(random, dnsp), "id": first["id"], "revision": 2}
    for day in random.choices(DAYS, k=8):
        more = random.choice([{"abandoned": 33}, {"abandoned_30s": 7}, {"exclusion": "3.3(a)(5)"}])
        yield calls(day, 200, random.randint(90, 160), dnsp=dnsp, **more)
    for number in range(20):
        day = random.choice([*DAYS, TODAY - timedelta(days=random.randint(0, 10))])
        fields = {"customer": random.choice("ABC")} if random.random() < 0.8 else {}
        fields |= {"agreed": day + timedelta(days=random.randint(0, 6))} if random.random() < 0.5 else {}
        kind = random.choice(["streetlight", "connection", "enquiry"])
        yield request(kind, f"R{number}", day, dnsp=dnsp, **fields)
        if random.random() < 0.7:
            yield (done := completion(f"R{number}", day + timedelta(days=random.randint(0, 12)), dnsp=dnsp))
            if random.random() < 0.2:
                yield revised(done, date=day)


@pytest.mark.parametrize("seed", range(6))
def test_any_order_batching_and_repetition_gives_what_a_plain_model_does(book, seed):
    random = Random(seed)
    dnsps = random.sample(list(NETWORKS), 2)
    events = [each for dnsp in dnsps for each in market(random, dnsp)]
    arriving = events + random.sample(events, len(events) // 10)
    random.shuffle(arriving)
    batches = random.randint(1, 9)
    for number in range(batches):
        book.take(*arriving[number::batches], as_of=str(TODAY - timedelta(days=3 * (batches - 1 - number))))

    for dnsp in dnsps:
        model, first_month = Model(events, dnsp, TODAY), NETWORKS[dnsp][1]
        paid = Counter()
        for each in book.charges(party=dnsp):
            paid[each.measure.removeprefix("GSL-"), each.payee, int(each.period[:4])] += Fraction(
                each.amount_minor, 100
            )
        assert paid == model.payments()
        for year in YEARS:
            expected, found = model.levels(year), levels(book, label(year, first_month), dnsp)
            assert {name: found[name] for name in expected} == approx(expected, abs=1e-7)
        lines = book.close("stpis", label(2023, first_month), party=dnsp)
        due = -model.of("revenue", 2023)[0]["ar"] * model.levels(2023)["s_factor"] / 100
        assert abs(Fraction(lines[f"{dnsp} S_FACTOR"]) - due) <= Fraction(1, 200)
        assert Fraction(lines.get(f"{dnsp} GSL", 0)) == sum(paid[key] for key in paid if key[2] == 2023)
