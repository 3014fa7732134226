"""From bytes to lines of text.

A byte that cannot be decoded stays in the text as a lone surrogate, so it refuses only a value that needs it.
"""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO

from events.parsing import LONGEST_EVENT_CHARS
from events.readers.cells import Row, quoted
from events.readers.report import Report, Unreadable
from events.readers.source import Source

LONGEST_LINE_CHARS = LONGEST_EVENT_CHARS
TOO_LONG = f"the line is longer than the limit of {LONGEST_LINE_CHARS:,} characters"
UNDECODED = re.compile("[\ud800-\udfff]")
NAME_THE_ENCODING = "is not UTF-8, and its encoding is not clear; name it with --encoding, such as --encoding cp1251"

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_WINDOWS = {0xDC00 + byte: char for byte in range(128, 256) if (char := bytes([byte]).decode("cp1252", "ignore"))}
_WORD = re.compile(r"[^\W_]{0,20}[\udc80-\udcff][\w\udc80-\udcff]{0,20}")
# Other scripts fill whole words with such bytes; Western text has a letter or two, or a sign, among plain ones.
_SIGNS = "[\xa0£€¥°²³µ½¼¾×·©®™§–\u2014\u2018\u2019“”…•«»´ºª±]"  # noqa: RUF001
_WESTERN = re.compile(f"{_SIGNS}{{0,2}}(?:[À-ÖØ-Üß-öø-üÿœŒšŠž][ß-öø-ü]?|Ç[ÃÕ])?{_SIGNS}{{0,2}}|\xa0+")


class Text:
    def __init__(self, source: Source, encoding: str | None, report: Report) -> None:
        self._source = source
        self._windows = False
        self._encoding = _marked(source.head) or encoding or _unmarked(source.head)
        if self._encoding == "UTF-8" and not encoding and not self._is_utf8():
            self._settle_code_page(report)
        else:
            report.form.append(self._encoding)
        if len(re.findall("[\0-\x08\x0e-\x19]", head := self.head())) > max(8, len(head) // 4):
            raise Unreadable("it is not text; CSV, TSV, XLSX, JSON and JSON Lines are read")

    def head(self) -> str:
        chunks = self.chunks(65536)
        return next(chunks, "")

    def chunks(self, size: int | None = None) -> Iterator[str]:
        with self._open() as stream:
            for number, chunk in enumerate(iter(partial(stream.read, size or _CHUNK), "")):
                yield self._mended(chunk if number else chunk.lstrip("\ufeff"))

    def lines(self) -> Iterator[Row]:
        """As `text`, without line ends. A code fence or an end-of-file mark is not a line of the data."""
        with self._open() as stream:
            for number, line in enumerate(iter(partial(stream.readline, LONGEST_LINE_CHARS + 1), ""), 1):
                if len(line) > LONGEST_LINE_CHARS and line[-1] != "\n":
                    yield Row(number, (), fault=TOO_LONG, text=line[:200])
                    while line and line[-1] != "\n":
                        line = stream.readline(_CHUNK)
                elif not line.startswith(("```", "\x1a")):
                    yield Row(number, (), (), "", self._mended(line.rstrip("\n").lstrip("\ufeff")))

    @contextmanager
    def _open(self) -> Iterator[IO[str]]:
        with self._source.bytes() as data:
            data.read(3 * self._source.head.startswith(codecs.BOM_UTF8))
            stream = io.TextIOWrapper(data, self._encoding, "surrogateescape")
            try:
                yield stream
            except UnicodeError:
                raise Unreadable(f"it is damaged, or is not {self._encoding}; see --encoding") from None
            finally:
                if not data.closed:
                    stream.detach()  # The file stays open for the next pass.

    def _mended(self, text: str) -> str:
        return text.translate(_WINDOWS) if self._windows and not text.isascii() else text

    def _is_utf8(self) -> bool:
        return not any(not chunk.isascii() and UNDECODED.search(chunk) for chunk in self.chunks())

    def _settle_code_page(self, report: Report) -> None:
        example = ""
        for chunk in self.chunks():
            runs = {run for run in re.findall(r"[^\x00-\x7f]+", chunk) if UNDECODED.search(run)}
            if not all(_WESTERN.fullmatch(run.translate(_WINDOWS)) for run in runs):
                self._encoding = "ASCII"  # Some of another code page would pass for UTF-8.
                report.form.append("an unknown encoding")
                return
            if not example and (word := _WORD.search(chunk)):
                example = word[0].translate(_WINDOWS)
        self._windows = True
        report.form.append("Windows-1252")
        reason = f"read as Windows-1252, which gives {quoted(example)}; if that is wrong, use --encoding"
        report.flags.add(self._source.name, reason)


def _marked(head: bytes) -> str | None:
    return next((name for mark, name in _MARKS if head.startswith(mark)), None)


def _unmarked(head: bytes) -> str:
    """In UTF-16, every second byte of ordinary text is zero."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "UTF-16-LE" if odd > even else "UTF-16-BE"
    return "UTF-8"
