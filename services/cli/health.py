"""Commands that say whether the ledger is sound, and what it could not take."""

import typer

import ledger.status
import ledger.verify
from ledger.core.errors import Refused
from ledger.core.prose import counted
from services import views
from services.cli.options import FormatOption, SchemeOption, open_ledger
from services.cli.output import Format, progress, say, show, show_one

app = typer.Typer()


@app.command()
def refused(form: FormatOption = Format.TABLE) -> None:
    """List the events that were refused, with their place, the reason and their raw text."""
    with open_ledger() as book, book.read() as view:
        show(map(views.stored_refusal, ledger.status.refusals(view)), form, "Nothing was refused.")


@app.command()
def waiting(scheme: SchemeOption = None, form: FormatOption = Format.TABLE) -> None:
    """List the events that wait for another fact, or that were flagged."""
    with open_ledger() as book, book.read() as view:
        show((views.remark(*each) for each in ledger.status.remarks(view, scheme)), form, "Nothing is waiting.")


@app.command()
def verify(form: FormatOption = Format.TABLE) -> None:
    """Check the hash chain, the balances and a full replay."""
    with open_ledger() as book:
        with book.read() as view:
            head = view.head
        events, entries = head.counts.get("events", 0), head.counts.get("entries", 0)
        with progress("Replaying", events) as advance:
            faults = ledger.verify.verify(book, advance)
    record = {"ok": not faults, "faults": faults, "events": events, "entries": entries, "chain_head": head.hash}
    sound = f"Sound: the chain, the balances and a replay of {counted(events, 'event')} agree.\nChain head {head.hash}"
    show_one(record, form, f"Not sound: {faults[0]}" if faults else sound)
    if faults:
        raise Refused(*faults)


@app.command()
def rebuild() -> None:
    """Work out balances, subjects and wake-ups again from the record."""
    with open_ledger() as book, progress("Rebuilding"):
        ledger.verify.rebuild(book)
    say("Rebuilt.")
