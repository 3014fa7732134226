"""Prometheus metrics: what this process has done, and how the ledger and the streams stand when asked."""

import logging
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Counter, Histogram, Metric, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily

from ledger.book import Ledger
from ledger.core.errors import Unavailable
from ledger.engine.intake import Receipt
from ledger.status import status
from services.workers.backlog import backlog
from services.workers.outbox import unpublished

log = logging.getLogger(__name__)


class Metrics:
    def __init__(self, ledger: Ledger, redis_url: str | None) -> None:
        self._ledger, self._redis_url = ledger, redis_url
        self._registry = registry = CollectorRegistry()
        self.requests = Histogram(
            "chargebook_http_request_seconds",
            "Time to answer a request.",
            ["method", "route", "status"],
            buckets=(0.005, 0.02, 0.1, 0.5, 2, 10),
            registry=registry,
        )
        self._events = Counter(
            "chargebook_events_taken", "Events that this process took.", ["source", "outcome"], registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def count(self, receipt: Receipt, source: str) -> None:
        counts = {"accepted": receipt.accepted, "duplicate": receipt.duplicates, "refused": len(receipt.refused)}
        for outcome, count in counts.items():
            self._events.labels(source, outcome).inc(count)

    def text(self) -> bytes:
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        yield from self._of_ledger()
        if self._redis_url:
            yield from _of_stream(self._redis_url)

    def _of_ledger(self) -> Iterator[Metric]:
        with self._ledger.read() as view:
            found, unsent = status(view), unpublished(view)
        for name, about in (
            ("events", "Events in the journal."),
            ("refused", "Events that were refused."),
            ("waiting", "Events that wait for another fact."),
            ("failed", "Subjects whose rule failed."),
            ("entries", "Entries in the journal."),
            ("documents", "Issued documents."),
        ):
            yield GaugeMetricFamily(f"chargebook_ledger_{name}", about, getattr(found, name))
        yield GaugeMetricFamily("chargebook_outbox_rows", "Rows that the outbox has still to go through.", unsent)
        clocks = GaugeMetricFamily("chargebook_clock_timestamp_seconds", "Each scheme's clock.", labels=["scheme"])
        for scheme, moment in found.clocks.items():
            clocks.add_metric([scheme], moment.timestamp() if moment else 0)
        yield clocks


def _of_stream(url: str) -> Iterator[Metric]:
    try:
        behind = backlog(url)
    except Unavailable as fault:
        log.warning("%s", fault)
        behind = None
    yield GaugeMetricFamily("chargebook_redis_up", "Whether Redis answered.", behind is not None)
    if behind is not None:
        yield GaugeMetricFamily("chargebook_stream_lag_events", "Events not yet in the ledger.", behind.events)
        yield GaugeMetricFamily("chargebook_stream_lag_seconds", "The age of the first of them.", behind.oldest_s)
