"""Commands that pay customers before a period closes."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated

import typer

import ledger.close
from ledger import payment_runs as runs
from ledger.core.money import to_major
from ledger.core.prose import counted
from services.cli.options import FormatOption, PeriodArgument, SchemeArgument, day_option, open_ledger
from services.cli.output import Format, progress, say, show, show_columns

app = typer.Typer()

_COLUMNS = ("run", "date", "document", "payer", "payee", "code", "amount", "currency", "due_so_far")


@app.command()
def payment_run(
    scheme: SchemeArgument,
    period: PeriodArgument,
    on: Annotated[date | None, day_option(help="The date of the documents. Default: today.")] = None,
    party: Annotated[str | None, typer.Option(help="Only what this party pays.")] = None,
    again: Annotated[
        int | None, typer.Option(min=1, metavar="RUN", help="Print an earlier run. Issues nothing.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the payments, and write nothing.")] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Issue the payments that are due so far, and leave the period open. --format csv is for a billing system."""
    if again and (on or dry_run):
        raise typer.BadParameter("an earlier run is printed as it was issued", param_hint="--again")
    with open_ledger() as book:
        if again:
            with book.read() as view:
                paid = [each for each in runs.paid_in(view, scheme, period, again) if party in (None, each.payer)]
            _show(paid, again, form)
            return
        with progress(f"Paying {period}"):
            issued = ledger.close.close(book, scheme, period, on=on, party=party, dry_run=dry_run, interim=True)
        with book.read() as view:
            run = runs.run_of(view, issued[0]) if issued and not dry_run else None
    _show(runs.payments(issued), run, form)
    if issued and form is Format.TABLE:
        say("Dry run: nothing was written." if dry_run else f"For this run as CSV, add: --again {run} --format csv")


@app.command()
def payment_runs(scheme: SchemeArgument, period: PeriodArgument, form: FormatOption = Format.TABLE) -> None:
    """List a period's payment runs. Its close is one too, as it pays what is left."""
    with open_ledger() as book, book.read() as view:
        records = [
            {
                "run": run,
                "date": close.on,
                "kind": "interim" if close.interim else "close",
                "party": close.party,
                "payments": len(paid := runs.paid_in(view, scheme, period, run)),
                "total": to_major(sum(each.amount_minor for each in paid)),
            }
            for run, close in enumerate(runs.runs(view, scheme, period), 1)
        ]
    show(records, form, f"There has been no payment run for {period}.")


def _show(paid: Sequence[runs.Payment], run: int | None, form: Format) -> None:
    rows = [
        (run, day, document, payer, payee, code, to_major(amount_minor), currency, working)
        for document, day, payer, payee, code, amount_minor, currency, working in paid
    ]
    show_columns(_COLUMNS, rows, form, "Nothing to pay.")
    if paid and form is Format.TABLE:
        say(
            f"{counted(len(paid), 'payment')}, {to_major(sum(each.amount_minor for each in paid)):,} {paid[0].currency}"
        )
