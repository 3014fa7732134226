"""The streams' names, and how a producer reaches and writes to them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from redis import Redis, RedisError

from events.base import Raw
from ledger.core.errors import Refused, Unavailable
from services.settings import Settings
from services.stream import embedded

EVENTS = "chargebook:events"
CLOSES = "chargebook:closes"
CLOSE_RESULTS = "chargebook:close-results"
OUTGOING = "chargebook:outgoing"
GROUP = "chargebook"


def broker_url(settings: Settings) -> str:
    """The server that is set, or else the embedded one of a running `serve`."""
    if settings.redis_url:
        try:
            Redis.from_url(settings.redis_url).close()
        except ValueError:
            raise Refused("CHARGEBOOK_REDIS_URL must be redis://..., rediss://... or unix://...") from None
        return settings.redis_url
    if not embedded.answers(folder := settings.folder("broker")):
        raise Refused("no Redis server: set CHARGEBOOK_REDIS_URL, or start `chargebook serve` for the embedded one")
    return embedded.socket_url(folder)


@contextmanager
def running_broker(settings: Settings) -> Iterator[str]:
    """The server that is set, or else an embedded one for as long as the block lasts. Yields its URL."""
    if settings.redis_url:
        yield broker_url(settings)
    else:
        with embedded.embedded_server(settings.folder("broker")) as url:
            yield url


@contextmanager
def connect(url: str) -> Iterator[Redis]:
    try:
        with Redis.from_url(url, socket_timeout=60) as redis:
            redis.ping()
            yield redis
    except RedisError as fault:
        raise Unavailable(f"Redis failed: {fault}") from fault


def publish_events(redis: Redis, events: Sequence[Raw]) -> int:
    with redis.pipeline(transaction=False) as pipeline:
        for text, where in events:
            fields = {"event": text, "source": where} if where else {"event": text}
            pipeline.xadd(EVENTS, {name: value.encode("utf-8", "surrogateescape") for name, value in fields.items()})
        return len(pipeline.execute())
