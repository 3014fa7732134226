"""One seed: four markets in one ledger, sent carelessly to a service that keeps crashing, against their models."""

from collections import Counter
from datetime import date
from functools import partial
from random import Random

from redis import Redis

from ledger.close import close
from ledger.core.clock import end_of
from ledger.documents import documents
from tests.simulation.crashing import Service
from tests.simulation.stories import STORIES
from tests.support.streams import send


def simulate(seed, database_url, redis_url):
    """Returns how often it crashed at each point."""
    random, stories = Random(seed), [story(seed) for story in STORIES]
    try:
        with Redis.from_url(redis_url) as redis, Service(database_url, redis_url, random) as service:
            redis.flushall()
            for _ in range(2):
                send(redis, _carelessly(stories, random))
                service.consume()
                for story in random.sample(stories, len(stories)):
                    _end_round(story, service)
            status = service.book.status()
            assert (status.events, status.refused) == (sum(len(story.sent) for story in stories), 0), "events were lost"
            assert not (faults := service.book.verify()), faults
            return service.crashes
    except Exception as failure:
        failure.add_note(f"To replay it: python -m tests.simulation 1 {seed}")
        raise


def _carelessly(stories, random):
    """The round's events, with repeats from this round and the last, shuffled or nearly in the order of their times."""
    events = [event for story in stories for event in story.next_round()]
    events += [event for story in stories for event in random.sample(story.sent, 8)]
    random.shuffle(events)
    if random.random() < 0.5:
        events.sort(key=lambda event: event.get("at", "")[:7] or f"2024-{random.randint(1, 12):02}")
    return events


def _end_round(story, service):
    service.persist(partial(_move_clock, story))
    charges = Counter()
    for charge in service.book.charges(scheme=story.name):
        charges[story.charge_key(charge)] += charge.amount_minor
    _agree(f"{story.name}'s charges", charges, story.charges())

    on = story.on and date.fromisoformat(story.on)
    for period in story.closes():
        service.persist(partial(close, scheme_name=story.name, label=period, on=on))
    billed = Counter()
    with service.book.ledger.read() as view:
        for document in documents(view, scheme=story.name):
            for line in document.lines:
                billed[story.line_key(document.period, document.party, line)] += line.amount_minor
    _agree(f"{story.name}'s documents", billed, story.billed())


def _move_clock(story, ledger):
    with ledger.write("clock") as session:
        session.move_clock(ledger.schemes[story.name], end_of(date.fromisoformat(story.today)))


def _agree(what, found, expected):
    differing = {key: (found[key], expected.get(key, 0)) for key in {*found, *expected}}
    differing = {key: pair for key, pair in differing.items() if pair[0] != pair[1]}
    assert not differing, f"{what} differ, as (ledger, model): {differing}"
