"""A ledger's counts and clocks. Nothing here imports SQLAlchemy, so that `status` starts quickly."""

import json
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from ledger.core.errors import Unavailable
from ledger.core.findings import Remark
from ledger.core.scheme import Scheme
from ledger.engine.registry import edition
from ledger.store import bare
from ledger.store.chain import Head, read_head
from ledger.store.migrations import FORMAT

REMARKED = "SELECT scheme, remarks FROM subjects WHERE remarks IS NOT NULL ORDER BY id"


class Status(NamedTuple):
    events: int
    refused: int
    waiting: int
    failed: int
    entries: int
    documents: int
    batches: int
    chain_head: str
    clocks: dict[str, datetime | None]


def count(reader: bare.Reader, head: Head, schemes: Collection[Scheme]) -> Status:
    clocks: dict[str, datetime | None] = {}
    for scheme in schemes:
        standing = head.schemes.get(scheme.name)
        clocks[scheme.name] = standing.clock.now(scheme.zone) if standing and standing.clock.started else None
    # Several subjects can make the same remark.
    remarks = {(name, Remark(*each)) for name, text in reader.run(REMARKED) for each in json.loads(text)}
    kinds = Counter(remark.kind for name, remark in remarks if name in clocks)
    return Status(
        events=head.counts.get("events", 0),
        refused=head.counts.get("refusals", 0),
        waiting=kinds["waiting"],
        failed=kinds["failed"],
        entries=head.counts.get("entries", 0),
        documents=head.counts.get("documents", 0),
        batches=head.seq,
        chain_head=head.hash,
        clocks=clocks,
    )


def glance(where: Path | str, schemes: Collection[Scheme]) -> tuple[str, Status] | None:
    """The database's name and its status. None if it must be opened in full, to make it, upgrade it or explain."""
    with suppress(Unavailable), bare.read(where) as reader:
        if reader.run("SELECT version_num FROM alembic_version") == [(FORMAT,)]:
            head = read_head(reader)
            editions = {name: standing.edition for name, standing in head.schemes.items()}
            if not head.seq or all(editions.get(scheme.name) == edition(scheme) for scheme in schemes):
                return reader.name, count(reader, head, schemes)
    return None
