"""One file, opened and settled, ready to give its rows."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from events.readers import account, formats, objects, refused
from events.readers.grid import Grid, Rows
from events.readers.headings import wanted_names
from events.readers.kinds import kinds
from events.readers.options import Options
from events.readers.report import Report, Unreadable
from events.readers.source import STANDARD_INPUT, open_source
from events.readers.table import Models, Table
from events.readers.text import Text


class Opened:
    """Raises Unreadable. Its files stay open until `stack` closes."""

    def __init__(self, path: Path, options: Options, models: Models, stack: ExitStack, *, typed: bool) -> None:
        self.report = Report("standard input" if path == STANDARD_INPUT else str(path))
        self.objects: Rows | None = None  # Of a JSON file.
        self.table: Table | None = None  # Unless the file is empty, or holds events as they are.
        self.prefix, self._stack = f"{self.report.file}:", stack
        with self.named():
            options = account.spelt_out(options, models)
            if not (grid := self._open(path, options, models)):
                return
            grid, options = refused.taken_back(grid, options)
            self.prefix = grid.prefix
            if not grid.names and not any(grid.rows()):
                self.report.flags.add(self.report.file, "the file is empty")
                return
            self.table = Table(grid, models, options, self.report, typed=typed)
            if grid.names or grid.head:
                account.check(self.table, needs_id=not typed)
            if not self.table.survey():
                self.report.flags.add(self.report.file, "no row of data was found")
            account.give(self.table, self.report)

    @contextmanager
    def named(self) -> Iterator[None]:
        try:
            yield
        except (Unreadable, ValueError, OSError) as fault:
            raise Unreadable(f"{self.report.file}: {fault}") from None

    def _open(self, path: Path, options: Options, models: Models) -> Grid | None:
        source, report = open_source(path, self._stack), self.report
        report.form += ["gzip"] * source.packed
        chosen = [models[options.type]] if options.type else models.values()
        wanted = wanted_names((name for model in chosen for name in kinds(model)), options)
        if source.is_archive:
            return formats.workbook_grid(source, wanted, options, report, self._stack)
        text = Text(source, options.encoding, report)
        if not objects.is_json(head := text.head(), source.suffix):
            return formats.text_grid(source.name, text, wanted, options, report)
        whole = objects.is_document(head)
        report.form.append("JSON" if whole else "JSON Lines")
        self.objects = partial(objects.json_items if whole else objects.json_lines, text)
        self.prefix = f"{source.name} item " if whole else self.prefix
        return formats.json_grid(self.prefix, self.objects) if options.reshapes else None
