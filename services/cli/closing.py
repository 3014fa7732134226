"""The command that closes a period."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated

import typer

import ledger.close
from ledger.core.money import to_major
from ledger.documents import Document
from services import views
from services.cli.options import FormatOption, PeriodArgument, SchemeArgument, day_option, open_ledger
from services.cli.output import Format, progress, say, show, show_one

app = typer.Typer()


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
    with open_ledger() as book, progress(f"Closing {period}"):
        documents = ledger.close.close(book, scheme, period, on=on, party=party, dry_run=dry_run)
    show_documents(documents, form, dry_run=dry_run)


def show_documents(documents: Sequence[Document], form: Format, *, dry_run: bool = False) -> None:
    if form is Format.JSON:
        show_one({"documents": list(map(views.document, documents)), "dry_run": dry_run}, form, "")
        return
    lines = (
        {
            "number": each.number,
            "kind": each.kind,
            "party": each.party,
            "total": to_major(each.total_minor) if form is Format.CSV or line is each.lines[0] else None,
            "currency": each.currency,
            "code": line.code,
            "scope": line.scope,
            "amount": to_major(line.amount_minor),
            "clause": line.clause,
        }
        for each in documents
        for line in each.lines
    )
    show(lines, form, "Nothing to issue.")
    if dry_run and form is Format.TABLE:
        say("Dry run: nothing was written.")
