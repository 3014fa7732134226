"""The command that writes a scheme's report on a period."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import ledger.report
from ledger.report import Section
from services.cli.options import FormatOption, PartyOption, PeriodArgument, SchemeArgument, open_ledger
from services.cli.output import Format, say, show_columns, show_one
from services.formats import write_csv
from services.views import Record
from services.workbooks import Sheet, workbook

app = typer.Typer()

_MOST_SHOWN = 20


@app.command()
def report(
    scheme: SchemeArgument,
    period: PeriodArgument,
    party: PartyOption = None,
    table: Annotated[str | None, typer.Option(metavar="NAME", help="Only this table, in full.")] = None,
    output: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Write a workbook (.xlsx), or a folder with a CSV a table.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Report on a period, such as a year's performance against targets and the effect of each exclusion."""
    if output and output.suffix.lower() in (".csv", ".xls") and not (table and output.suffix.lower() == ".csv"):
        raise typer.BadParameter("name an .xlsx file, a folder, or a .csv file with --table", param_hint="--output")
    with open_ledger() as book, book.read() as view:
        sections = ledger.report.report(view, scheme, period, party=party, table=table)
    if output:
        files = list(map(str, _write(sections, output)))
        show_one({"files": files}, form, "\n".join(f"Wrote {each}" for each in files), [{"file": f} for f in files])
    elif table:
        show_columns(sections[0].columns, sections[0].rows, form, "None.")
    elif form is Format.JSON:
        show_one({section.name: _records(section) for section in sections}, form, "")
    else:
        for section in sections:
            _show(section, form)


def _show(section: Section, form: Format) -> None:
    """As CSV too, each table comes under its name and before a blank line."""
    name, title, columns, rows = section
    shown = rows if form is Format.CSV else rows[:_MOST_SHOWN]
    part = f": {len(shown)} of {len(rows):,} rows" if len(shown) < len(rows) else ""
    say(name if form is Format.CSV else f"{title} (--table {name}){part}")
    show_columns(columns, shown, form, "None.")
    say()


def _write(sections: Sequence[Section], output: Path) -> list[Path]:
    if output.suffix.lower() == ".xlsx":
        output.write_bytes(workbook(Sheet(each.name, each.columns, each.rows) for each in sections))
        return [output]
    paths = [output] if output.suffix.lower() == ".csv" else [output / f"{each.name}.csv" for each in sections]
    for path, section in zip(paths, sections, strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as out:
            write_csv(out, section.columns, _records(section))
    return paths


def _records(section: Section) -> list[Record]:
    return [dict(zip(section.columns, row, strict=True)) for row in section.rows]
