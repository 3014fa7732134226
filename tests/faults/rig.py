"""A small market, and real workers to take it."""

import os
from datetime import date
from itertools import chain

from ledger.documents import documents
from services.demo.markets.cma import Market
from tests.support.processes import eventually, running
from tests.support.streams import pending, send

_market = Market(300, date(2024, 4, 1), date(2024, 12, 31))
MARKET = list(chain(_market.opening(), _market.days()))


class Service:
    def __init__(self, book, redis_url, undisturbed):
        self.book, self.redis_url, self.undisturbed = book, redis_url, undisturbed

    def worker(self, *kinds, log=None):
        settings = {"database_url": self.book.url, "redis_url": self.redis_url, "home": os.environ["CHARGEBOOK_HOME"]}
        return running("worker", *kinds, log=log, batch_size=20, reclaim_after_s=1, **settings)

    def take(self, redis, events):
        """Sends the events. Returns when they are in the ledger."""
        total = self.book.status().events + len(events)
        send(redis, events)
        eventually(lambda: self.book.status().events == total and not pending(redis))

    def reach_mid_stream(self, redis, events):
        """Sends the events. Returns when some are in the ledger, and a consumer holds a batch that is not."""
        start = self.book.status().events
        send(redis, events[:40])
        eventually(lambda: self.book.status().events > start)
        with self.book.ledger.database.write():
            send(redis, events[40:])
            eventually(lambda: pending(redis))

    def ends_undisturbed(self, redis):
        eventually(lambda: self.book.status().events == len(MARKET) and not pending(redis))
        assert self.book.charges() == self.undisturbed
        assert self.book.verify() == []

    def issued(self):
        with self.book.ledger.read() as view:
            return [(each.number, each.party) for each in documents(view)]
