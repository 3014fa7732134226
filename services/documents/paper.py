"""A4 pages that are filled from the top down, a row of columns at a time.

ReportLab's own tables lay out all their rows again at each page break, which a long backing sheet cannot afford.
"""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib.resources import files
from itertools import zip_longest
from threading import Lock
from typing import NamedTuple

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

MARGIN = 48
WIDTH = A4[0] - 2 * MARGIN
_TOP, _BOTTOM = A4[1] - MARGIN, 66
_LEADING = 1.35
_GAP = 8
_INDENT = 10

# ReportLab keeps fonts, and their state for each document, in globals.
_fonts_in_use = Lock()


class Style(NamedTuple):
    size: float = 9
    bold: bool = False
    grey: float = 0.1

    @property
    def font(self) -> str:
        return "Roboto-Bold" if self.bold else "Roboto-Regular"


TITLE, HEADING = Style(20, bold=True), Style(12, bold=True)
BODY, STRONG = Style(), Style(bold=True)
LABEL, SMALL = Style(7.5, bold=True, grey=0.4), Style(7.5, grey=0.35)


class Cell(NamedTuple):
    text: str
    left: float
    width: float
    style: Style = BODY
    right: bool = False


class Column(NamedTuple):
    name: str
    width: float
    right: bool = False


def cells(columns: Sequence[Column], texts: Sequence[str], style: Style = BODY) -> list[Cell]:
    """The columns share the page's width in proportion to theirs."""
    scale, left, found = (WIDTH + _GAP) / sum(column.width for column in columns), 0.0, []
    for column, text in zip(columns, texts, strict=True):
        found.append(Cell(text, left, column.width * scale - _GAP, style, column.right))
        left += column.width * scale
    return found


class Paper:
    """The same calls give the same bytes."""

    def __init__(self, title: str, author: str, footer: str) -> None:
        with _fonts_in_use:
            _glyphs()
        self._out = io.BytesIO()
        self._canvas = Canvas(self._out, A4, invariant=True, initialFontName=BODY.font)  # type: ignore[arg-type]
        self._canvas.setTitle(title)
        self._canvas.setAuthor(author)
        self._canvas.setCreator("Chargebook")
        self._title, self._footer = title, footer
        self._columns: Sequence[Column] = ()
        self._y = _TOP

    def text(self, text: str, style: Style = BODY) -> None:
        self.row([Cell(text, 0, WIDTH, style)])

    def heading(self, text: str) -> None:
        self._columns = ()
        self.space(16)
        self.keep(70)
        self.text(text, HEADING)
        self.space(3)

    def table(self, columns: Sequence[Column]) -> None:
        """Its headings are repeated on each page, until `end_table` or the next heading."""
        self._columns = ()
        self.row(cells(columns, [column.name.upper() for column in columns], LABEL))
        self.rule(0.4)
        self._columns = columns

    def end_table(self) -> None:
        self._columns = ()

    def steps(self, lines: Iterable[str], width: float = WIDTH) -> None:
        """Small print under a row. A line that starts with spaces is set further in."""
        for line in lines:
            indent = _INDENT * (2 if line.startswith(" ") else 1)
            self.row([Cell(line, indent, width - indent, SMALL)])

    def row(self, *tiers: Sequence[Cell]) -> None:
        """Each column runs on from one tier to the next, whatever the height of its neighbours."""
        columns = [[(cell, line) for cell in column for line in _wrap(cell)] for column in zip(*tiers, strict=True)]
        step = _LEADING * max(cell.style.size for tier in tiers for cell in tier)
        for across in zip_longest(*columns):
            self.keep(step)
            self._y -= step
            for cell, line in filter(None, across):
                self._draw(cell, line, self._y + 0.3 * step)

    def rule(self, grey: float = 0.85) -> None:
        self._canvas.setStrokeGray(grey)
        self._canvas.setLineWidth(0.5)
        self._canvas.line(MARGIN, self._y - 2, MARGIN + WIDTH, self._y - 2)
        self._y -= 5

    def space(self, points: float) -> None:
        self._y -= points

    def keep(self, points: float) -> None:
        """Turn the page, unless there is so much room left on it."""
        if self._y - points < _BOTTOM:
            self.turn()

    def turn(self) -> None:
        self._end_page()
        self._y = _TOP
        if self._columns:
            self.table(self._columns)

    def finish(self) -> bytes:
        pages = self._canvas.getPageNumber()
        self._end_page()
        self._canvas.beginForm("pages")  # Every page draws this, as the count is known only now.
        self._draw(Cell("", WIDTH - 24, 24, SMALL), f"of {pages}", 44)
        self._canvas.endForm()
        with _fonts_in_use:
            self._canvas.save()
        return self._out.getvalue()

    def _end_page(self) -> None:
        self._draw(Cell("", 0, WIDTH, SMALL), next(_wrap(Cell(self._title, 0, WIDTH - 80, SMALL))), 44)
        self._draw(Cell("", 0, WIDTH - 26, SMALL, right=True), f"Page {self._canvas.getPageNumber()}", 44)
        self._draw(Cell("", 0, WIDTH, SMALL), self._footer, 33)
        self._canvas.doForm("pages")
        self._canvas.showPage()

    def _draw(self, cell: Cell, text: str, y: float) -> None:
        self._canvas.setFont(cell.style.font, cell.style.size)
        self._canvas.setFillGray(cell.style.grey)
        if cell.right:
            self._canvas.drawRightString(MARGIN + cell.left + cell.width, y, text)
        else:
            self._canvas.drawString(MARGIN + cell.left, y, text)


@cache
def _glyphs() -> frozenset[int]:
    """Registers the fonts, and returns the characters that they can draw."""
    fonts = [TTFont(each.font, str(files("font_roboto") / "files" / f"{each.font}.ttf")) for each in (BODY, STRONG)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph)


def _drawable(word: str) -> str:
    """A letter that the font lacks is spelt out, so that it is never lost in silence."""
    if word.isascii():
        return word
    return "".join(
        each if ord(each) in _glyphs() else f"[U+{ord(each):04X}]" for each in unicodedata.normalize("NFC", word)
    )


def _wrap(cell: Cell) -> Iterator[str]:
    """Breaks at spaces, or inside a word that is too long for a line. A figure is never broken."""

    def fits(text: str) -> bool:
        return cell.right or pdfmetrics.stringWidth(text, cell.style.font, cell.style.size) <= cell.width

    for paragraph in cell.text.splitlines() or [""]:
        words = list(map(_drawable, paragraph.split()))
        if fits(line := " ".join(words)):
            yield line
            continue
        line = ""
        for word in words:
            if line and not fits(f"{line} {word}"):
                yield line
                line = ""
            line = f"{line} {word}" if line else word
            while not fits(line):
                cut = max(1, next(end for end in range(len(line)) if not fits(line[: end + 1])))
                yield line[:cut]
                line = line[cut:]
        yield line
