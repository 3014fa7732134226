"""Opens each kind of file as a grid."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, islice, takewhile

from events.parsing import unknown
from events.readers import delimited, objects
from events.readers.cells import Row, fold, quoted
from events.readers.grid import Grid, Rows, lay_out
from events.readers.headings import REFUSED_SHEET, SEARCHED_ROWS, Header, find_header
from events.readers.options import Options
from events.readers.report import Report, Unreadable
from events.readers.source import Source, Spool
from events.readers.text import Text

MOST_COLUMNS = 16_384  # Excel's own.


def text_grid(name: str, text: Text, wanted: set[str], options: Options, report: Report) -> Grid:
    lines = _first_lines(text.lines())
    declared = re.fullmatch(r'"?sep=([,;|:~\t])"?[,;\t]*', lines[0].text, re.IGNORECASE) if lines else None
    if lines and lines[0].fault:
        raise Unreadable(lines[0].fault)
    choices = []
    for separator in declared[1] if declared else delimited.SEPARATORS:
        sample = _sample(delimited.split(iter(lines), separator))
        choices.append((find_header(sample, wanted, options.header_row), sample, separator))
    header, sample, separator = max(choices, key=lambda choice: (*choice[0][:2], _width(choice[1])))
    _check_width(len(header.row.cells))
    report.form.append(delimited.SEPARATORS.get(separator, repr(separator)))
    report.form.append(header.place)
    return lay_out(f"{name}:", lambda: delimited.split(text.lines(), separator), sample, header, separator)


def workbook_grid(source: Source, wanted: set[str], options: Options, report: Report, stack: ExitStack) -> Grid:
    from events.readers.workbook import Workbook

    book = Workbook(source, stack)
    names = [name for name, visible in book.sheets.items() if visible]
    if options.sheet is not None and names != [REFUSED_SHEET]:
        names = [_sheet(options.sheet, list(book.sheets))]
    samples = {name: _sample(book.rows(name)) for name in names}
    headers = {name: find_header(sample, wanted, options.header_row) for name, sample in samples.items()}
    name = _best_sheet(headers, samples)
    report.form += ["a workbook", f"sheet {quoted(name)}", headers[name].place]
    others = [each for each in names if each != name and samples[each]]
    if others:
        report.flags.add(source.name, f"only the sheet {quoted(name)} was read, not {_listed(others)}; see --sheet")
    spool, width = Spool(stack), 0
    for row in book.rows(name):  # To its end, so that a damaged sheet is refused before any of it is taken.
        spool.add(row)
        width = max(width, len(row.cells))
    grid = lay_out(f"{source.name}[{name}]:", spool.rows, samples[name], headers[name], width=width)
    grid.epoch = book.epoch
    return grid


def json_grid(prefix: str, rows: Rows) -> Grid:
    """Its columns are the keys of all its objects."""
    names: dict[str, None] = {}
    for row in rows():
        names |= dict.fromkeys(objects.as_cells(row).names[: MOST_COLUMNS - len(names)])

    def data() -> Iterator[Row]:
        for row in map(objects.as_cells, rows()):
            cells = dict(zip(row.names, row.cells, strict=True))
            if len(cells) < len(row.names):
                yield row._replace(fault="two keys differ only in their spaces")
            elif not cells.keys() <= names.keys():
                yield row._replace(fault=f"the file has more than the limit of {MOST_COLUMNS:,} keys")
            else:
                yield row._replace(cells=[cells.get(name, "") for name in names])

    return Grid(prefix, list(names), data)


def _first_lines(lines: Iterator[Row]) -> list[Row]:
    first = list(islice(lines, 1))
    return list(chain(first, takewhile(lambda line: not line.fault, islice(lines, 2 * SEARCHED_ROWS))))


def _sample(rows: Iterable[Row]) -> list[Row]:
    return list(islice((row for row in rows if any(row.cells)), SEARCHED_ROWS))


def _width(sample: list[Row]) -> int:
    return min((len(row.cells) for row in sample), default=0)


def _check_width(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise Unreadable(f"the header has more than the limit of {MOST_COLUMNS:,} columns")


def _sheet(asked: str, names: list[str]) -> str:
    found = [name for name in names if name == asked] or [name for name in names if fold(name) == fold(asked)]
    if len(found) == 1:
        return found[0]
    if asked in map(str, range(1, len(names) + 1)):
        return names[int(asked) - 1]
    raise Unreadable(unknown("sheet", asked, names))


def _best_sheet(headers: dict[str, Header], samples: dict[str, list[Row]]) -> str:
    if not headers:
        raise Unreadable("the workbook has no visible sheet; name one with --sheet")
    ranks = {
        name: (bool(samples[name]) and samples[name][-1].number > header.row.number and header.known > 0, header.known)
        for name, header in headers.items()
    }
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) > 1 and ranks[best[0]][0]:
        raise Unreadable(f"the sheets {_listed(best)} could each be the table; choose one with --sheet")
    return max(best, key=lambda name: headers[name].width)


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:12])) + ", ..." * (len(names) > 12)
