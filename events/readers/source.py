"""A file's bytes, which can be read more than once: a column is settled before any of its rows is taken."""

import gzip
import pickle
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from events.readers.cells import Row
from events.readers.report import Unreadable

STANDARD_INPUT = Path("-")

_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx without one, or as CSV",
    b"%PDF-": "a PDF; export the table as CSV or .xlsx",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1\x15": "a Parquet file; export it as CSV",
    b"SQLite format": "a database; export the table as CSV",
    b"\xfd7zXZ": "packed with xz; unpack it first",
    b"BZh91AY": "packed with bzip2; unpack it first",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it first",
    b"7z\xbc\xaf": "packed with 7-Zip; unpack it first",
    b"\x1f\x8b": "packed with gzip twice; unpack it first",
}


class Source:
    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.name = name
        self.packed = file.read(2) == b"\x1f\x8b"
        file.seek(0)
        self._file = cast(IO[bytes], gzip.GzipFile(fileobj=file, mode="rb")) if self.packed else file
        self.suffix = Path(name.lower().removesuffix(".gz")).suffix
        with self.bytes() as data:
            self.head = data.read(4096)
        for mark, what in _FOREIGN.items():
            if self.head.startswith(mark):
                raise Unreadable(f"it is {what}")

    @property
    def is_archive(self) -> bool:
        return self.head.startswith((b"PK\x03\x04", b"PK\x05\x06"))

    @contextmanager
    def bytes(self) -> Iterator[IO[bytes]]:
        """From the beginning, for one reader at a time."""
        try:
            self._file.seek(0)
            yield self._file
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise Unreadable("it is damaged or cut short, and cannot be unpacked") from None


class Spool:
    """Rows kept on disk, to be read again once they are all in."""

    def __init__(self, stack: ExitStack) -> None:
        self._file, self.count = scratch_file(stack), 0

    def add(self, row: Row) -> None:
        pickle.dump(row, self._file)
        self.count += 1

    def rows(self) -> Iterator[Row]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self.count))


def open_source(path: Path, stack: ExitStack) -> Source:
    try:
        if path == STANDARD_INPUT:
            return Source("standard input", _copy(sys.stdin.buffer, stack))
        file = stack.enter_context(path.open("rb"))
        if path.is_char_device():
            raise Unreadable("it is a device, not a file; give - for standard input")
        return Source(str(path), file if file.seekable() else _copy(file, stack))
    except OSError as fault:
        raise Unreadable(fault.strerror or str(fault)) from None


def scratch_file(stack: ExitStack) -> IO[bytes]:
    return stack.enter_context(tempfile.TemporaryFile())


def _copy(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    copy = scratch_file(stack)
    shutil.copyfileobj(stream, copy)
    copy.seek(0)
    return copy
