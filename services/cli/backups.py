"""Commands that back a ledger up and bring it back."""

from pathlib import Path
from typing import Annotated

import typer

import ledger.backup
from ledger.core.prose import counted
from ledger.store.chain import Head
from services.cli.options import FormatOption, open_ledger
from services.cli.output import Format, progress, show_one

app = typer.Typer()


@app.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new file, such as ledger.jsonl.gz.")],
    form: FormatOption = Format.TABLE,
) -> None:
    """Write the ledger and its tokens to a file. The service may keep running."""
    with open_ledger() as book, progress("Backing up"):
        head = ledger.backup.backup(book, file)
    _report("Backed up", head, form)


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file that `backup` wrote.")],
    form: FormatOption = Format.TABLE,
) -> None:
    """Load a backup into an empty database, SQLite or PostgreSQL."""
    with open_ledger() as book, progress("Restoring"):
        head = ledger.backup.restore(book, file)
    _report("Restored", head, form)


def _report(did: str, head: Head, form: Format) -> None:
    events, documents = head.counts.get("events", 0), head.counts.get("documents", 0)
    text = f"{did} {counted(events, 'event')} and {counted(documents, 'document')}.\nChain head {head.hash}"
    show_one({"events": events, "documents": documents, "chain_head": head.hash}, form, text)
