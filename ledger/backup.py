"""Backups: one moment of the record and the tokens, in a form that either database can take back.

A backup is gzipped JSON Lines. An object starts the file and each table, and each row is a list.
"""

import gzip
import json
import os
import zlib
from collections.abc import Iterator
from decimal import localcontext
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from pydantic_core import to_json

from ledger.book import Ledger
from ledger.core.chunks import chunks
from ledger.core.errors import Refused
from ledger.core.money import EXACT
from ledger.engine.refile import recount, refile
from ledger.engine.session import Session
from ledger.store.audit import chain_faults
from ledger.store.chain import Head, read_head
from ledger.store.service import SERVICE
from ledger.store.tables import CHAINED, BatchRow
from ledger.store.transaction import Model, Row, Transaction, columns

_FORMAT = 1
_MODELS: tuple[Model, ...] = (BatchRow, *CHAINED, *SERVICE)
_TABLES = {str(model.__tablename__): model for model in _MODELS}


def backup(ledger: Ledger, path: Path) -> Head:
    """Blocks no writer. The file appears whole or not at all, and only its owner can read it."""
    if path.exists():
        raise Refused(f"{path} exists, and a backup replaces nothing")
    if not path.parent.is_dir():
        raise Refused(f"there is no folder {path.parent}")
    with ledger.database.read() as tx, NamedTemporaryFile(dir=path.parent, prefix=".backup-", delete=False) as file:
        try:
            if not (head := read_head(tx)).seq:
                raise Refused(f"{ledger.database} holds no ledger to back up")
            with gzip.GzipFile("", "wb", 3, file) as packed:
                for lines in chunks(_lines(tx, head), 1000):
                    packed.write(b"".join(to_json(line) + b"\n" for line in lines))
            file.flush()
            os.fsync(file.fileno())
            Path(file.name).rename(path)
        finally:
            Path(file.name).unlink(missing_ok=True)
    folder = os.open(path.parent, os.O_RDONLY)
    os.fsync(folder)
    os.close(folder)
    return head


def restore(ledger: Ledger, path: Path) -> Head:
    """One transaction, into an empty database. The chain is checked, and everything derived is worked out again."""
    with localcontext(EXACT), ledger.database.write() as tx:
        if held := [name for name in _TABLES if tx.run(f"SELECT 1 FROM {name} LIMIT 1")]:
            raise Refused(
                f"{ledger.database} already holds {', '.join(held)}, and a restore overwrites nothing: "
                "point CHARGEBOOK_HOME or CHARGEBOOK_DATABASE_URL at a new place"
            )
        stated = _load(tx, path)
        if fault := next(chain_faults(tx), None):
            raise Refused(f"{path} is damaged: {fault}")
        if (head := read_head(tx)).hash != stated:
            raise Refused(f"{path} is damaged: its chain does not end at the head that it states")
        session = Session(tx, ledger.schemes, ledger.now(), "restore")
        recount(session)
        for scheme in ledger.schemes:
            refile(session, scheme, "a restore")
        session.seal()
    return head


def _lines(tx: Transaction, head: Head) -> Iterator[object]:
    yield {"chargebook_backup": _FORMAT, "chain_head": head.hash}
    for name, model in _TABLES.items():
        yield {"table": name, "columns": columns(model)}
        yield from tx.scan(model)


def _load(tx: Transaction, path: Path) -> Any:
    """Returns the head that the file states."""
    try:
        with gzip.open(path) as file:
            first = json.loads(file.readline(1000))
            if first["chargebook_backup"] != _FORMAT:
                raise Refused(f"{path} is in a format that this release does not read: upgrade it")
            for model, rows in groupby(_rows(map(json.loads, file)), itemgetter(0)):
                for chunk in chunks(rows, 5000):
                    tx.insert(model, [row for _, row in chunk])
            return first["chain_head"]
    except (gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, RecursionError) as fault:
        raise Refused(f"{path} is not a whole Chargebook backup: {fault}") from None


def _rows(lines: Iterator[Any]) -> Iterator[tuple[Model, Row]]:
    model = None
    for number, line in enumerate(lines, 2):
        if isinstance(line, dict) and line["columns"] == list(columns(_TABLES[line["table"]])):
            model = _TABLES[line["table"]]
        elif model and isinstance(line, list) and len(line) == len(columns(model)):
            yield model, tuple(line)
        else:
            raise ValueError(f"line {number} fits no table")
