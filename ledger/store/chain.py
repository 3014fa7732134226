"""The hash chain, encoding 1.

A row is encoded as a compact UTF-8 JSON array of its columns, without its digest. The digest is a
short hash of that, which lets `verify` name an altered row. A batch's hash is the SHA-256 of one
such array: the batch's own columns, then the SHA-256 of its rows in each chained table.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from hashlib import blake2b, sha256
from typing import NamedTuple

from msgspec.json import encode

from ledger.core.clock import Clock
from ledger.store.bare import Reader

ENCODING = 1
GENESIS = "0" * 64


class Standing(NamedTuple):
    """Where a scheme stood after a batch."""

    clock: Clock
    edition: str


class Head(NamedTuple):
    seq: int
    hash: str
    recorded_at: str | None
    counts: Mapping[str, int]
    schemes: Mapping[str, Standing]


def read_head(tx: Reader) -> Head:
    for seq, link, recorded_at, counts, schemes in tx.run(
        "SELECT seq, hash, recorded_at, counts, schemes FROM batches ORDER BY seq DESC LIMIT 1"
    ):
        return Head(seq, link, recorded_at, json.loads(counts), read_schemes(schemes))
    return Head(0, GENESIS, None, {}, {})


def read_schemes(text: str) -> dict[str, Standing]:
    return {name: Standing(Clock(*clock), edition) for name, (clock, edition) in json.loads(text).items()}


class Rows:
    """The running hash of one table's rows in one batch."""

    def __init__(self) -> None:
        self._hash = sha256()

    def take(self, rows: Iterable[Sequence[object]]) -> list[str]:
        """Returns each row's digest."""
        encoded = list(map(encode, rows))
        self._hash.update(b"".join(encoded))
        return [blake2b(each, digest_size=6).hexdigest() for each in encoded]

    def hexdigest(self) -> str:
        return self._hash.hexdigest()


def link_hash(header: Sequence[object], tables: Iterable[Rows]) -> str:
    return sha256(encode([*header, *(rows.hexdigest() for rows in tables)])).hexdigest()
