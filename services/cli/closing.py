"""The commands that close a period, and that list its documents and write them out."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import ledger.documents
from ledger.book import Ledger
from ledger.close import Result, close_in_full
from ledger.core.errors import NotFound, Refused, Unavailable
from ledger.core.money import to_major
from ledger.core.prose import counted
from ledger.documents import Document
from ledger.explain.document import of_document
from services import views
from services.cli.options import (
    FormatOption,
    PartyOption,
    PeriodArgument,
    SchemeArgument,
    SchemeOption,
    day_option,
    open_ledger,
)
from services.cli.output import Format, progress, say, show, show_one, warn
from services.documents import MEDIA_TYPES, records
from services.documents.files import FORMS, file_issued, write_files
from services.settings import load_settings

app = typer.Typer()

FileForm = StrEnum("FileForm", list(MEDIA_TYPES))  # type: ignore[misc]


@app.command()
def close(
    scheme: SchemeArgument,
    period: PeriodArgument,
    on: Annotated[date | None, day_option(help="The date of the documents. Default: today.")] = None,
    party: Annotated[str | None, typer.Option(help="Close for this party alone, where the scheme allows.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the documents, and write nothing.")] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Close a period and issue its documents. Closing it again issues only the differences."""
    with open_ledger() as book:
        with progress(f"Closing {period}"):
            result = close_in_full(book, scheme, period, on=on, party=party, dry_run=dry_run)
        report_close(book, result, form, dry_run=dry_run)


@app.command()
def documents(
    numbers: Annotated[list[str] | None, typer.Argument(metavar="[NUMBER]...", help="Only these.")] = None,
    scheme: SchemeOption = None,
    party: PartyOption = None,
    period: Annotated[str | None, typer.Option(help="Only this period.")] = None,
    to: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Write their files into this folder.")] = None,
    forms: Annotated[
        list[FileForm] | None, typer.Option("--as", help="Write this kind of file. Default: pdf, csv and json.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List issued documents, or write their files again with the same content."""
    named = list(dict.fromkeys(number.upper() for number in numbers or ()))
    with open_ledger() as book:
        with book.read() as view:
            asked: Sequence[str | None] = named or [None]
            found = [
                each
                for number in asked
                for each in ledger.documents.documents(view, scheme=scheme, party=party, number=number)
                if period in (None, each.period)
            ]
        if missing := sorted(set(named) - {each.number for each in found}):
            raise NotFound(*(f"there is no such document as {number!r}" for number in missing))
        if found and (to or forms):
            folder = to or load_settings().folder("documents")
            with progress("Writing documents", len(found)) as advance:
                paths = write_files(book, found, folder, dict.fromkeys(forms or FORMS), advance)
            warn(f"Wrote {counted(len(paths), 'file')} to {folder}")
    show(map(records.listed_document, found), form, "No documents.")


def report_close(book: Ledger, result: Result, form: Format, *, dry_run: bool = False) -> None:
    """Print what a close issued and, unless it was a dry run, write its files."""
    filed = "Dry run: nothing was written." if dry_run else _file(book, result.documents)
    retained = list(map(records.retained, result.retained))
    if form is Format.JSON:
        issued = list(map(views.document, result.documents))
        show_one({"documents": issued, "retained": retained, "dry_run": dry_run}, form, "")
    else:
        show_documents(result.documents, form)
    if form is Format.TABLE:
        if retained:
            say(f"\nStays with {result.retained[0].party}, and is on no document:\n")
            show(retained, form, "")
        for each in result.documents if dry_run else ():
            found = of_document(each)
            say(f"\n{found._replace(history=()).text}")
        if filed:
            say(f"\n{filed}")


def show_documents(issued: Sequence[Document], form: Format) -> None:
    """A row for each line. A table gives a document's sums once."""
    taxed = form is not Format.TABLE or any(each.added_vat_minor for each in issued)
    lines = (
        {
            "number": each.number,
            "kind": each.kind,
            "party": each.party,
            "total": to_major(each.total_minor) if summed else None,
            "vat": to_major(each.added_vat_minor) if summed and taxed else None,
            "currency": each.currency,
            "code": line.code,
            "scope": line.scope,
            "amount": to_major(line.amount_minor),
            "clause": line.clause,
        }
        for each in issued
        for line in each.lines
        for summed in [form is not Format.TABLE or line is each.lines[0]]
    )
    show(lines, form, "Nothing to issue.")


def _file(book: Ledger, issued: Sequence[Document]) -> str:
    """The close has committed, so a file that cannot be written is a warning and no failure."""
    if not issued:
        return ""
    again = f"chargebook documents --scheme {issued[0].scheme} --period {issued[0].period} --to FOLDER"
    try:
        with progress("Writing documents"):
            folder = file_issued(book, issued, load_settings())
    except (Refused, Unavailable) as fault:
        warn(f"chargebook: the documents are issued, but {fault}. To write their files: {again}")
        return ""
    return f"Files are in {folder}" if folder else f"This close is large, so it wrote no files. To write them: {again}"
