"""Commands that follow documents to cash: statements, aged debt, payouts, queries and waivers."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import ledger.receivables.queries
import ledger.receivables.statement
from ledger.core.money import money
from ledger.receivables import recording
from ledger.receivables.funds import funds
from ledger.receivables.statement import Statement
from services.cli.options import FormatOption, PartyOption, SchemeArgument, SchemeOption, day_option, open_ledger
from services.cli.output import Format, say, show, show_one, warn
from services.documents import records
from services.documents.files import write_whole
from services.views import Record

app = typer.Typer()

OnOption = Annotated[date | None, day_option("--on", help="As on this day. Default: today.")]


@app.command()
def statement(
    scheme: SchemeArgument,
    party: Annotated[str, typer.Argument(metavar="PARTY", help="The party's id.")],
    on: OnOption = None,
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help="Write it as a PDF too.")] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show what a party owes on a day: unpaid invoices, payments and interest."""
    with open_ledger() as book, book.read() as view:
        found = ledger.receivables.statement.statement(view, scheme, party, on)
    record = records.statement(found)
    if not record["movements"]:
        warn(f"{party!r} has no document or payment in {scheme} by {found.account.on}.")
    if pdf:
        from services.documents.statement_pdf import statement_pdf

        write_whole(pdf.resolve(), statement_pdf(found))
    if form is Format.TABLE:
        _show_statement(found, record)
    else:
        sums = {name: value for name, value in record.items() if not isinstance(value, list | dict)}
        # As CSV, a row for each movement with the running balance, and the day's sums beside it.
        show_one(record, form, "", [sums | each for each in record["movements"]] or [sums])


@app.command()
def debts(
    scheme: SchemeOption = None, party: PartyOption = None, on: OnOption = None, form: FormatOption = Format.TABLE
) -> None:
    """List what is unpaid, by how long it has been overdue."""
    with open_ledger() as book, book.read() as view:
        found = ledger.receivables.statement.debts(view, scheme=scheme, party=party, on=on)
    show(map(records.debt, found), form, "Nothing is unpaid.")


@app.command()
def payouts(
    scheme: SchemeArgument,
    on: OnOption = None,
    record: Annotated[bool, typer.Option("--record", help="Record these payouts as made on that day.")] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show how much of each party's credit can be paid out of what has been collected."""
    with open_ledger() as book:
        if record:
            found = recording.pay_out(book, scheme, on)
        else:
            with book.read() as view:
                found = funds(view.books(view.schemes[scheme]), on or view.today(view.schemes[scheme]))
    held = [records.fund(each) for each in found if each.name]
    claims = [claim for each in found for claim in records.claims(each)]
    if form is not Format.TABLE:
        show_one({"funds": held, "payouts": claims, "recorded": record}, form, "", claims)
        return
    if held:
        show(held, form, "")
        say()
    show(claims, form, "No credit is owed.")
    if any(claim["payable"] for claim in claims):
        say("\nWhat was payable is recorded as paid." if record else "\nNothing was recorded: --record does that.")


@app.command()
def queries(
    scheme: SchemeOption = None,
    party: PartyOption = None,
    only_open: Annotated[bool, typer.Option("--open", help="Only those without an outcome.")] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """List queries on documents, and how each ended."""
    with open_ledger() as book, book.read() as view:
        found = ledger.receivables.queries.queries(view, scheme=scheme, party=party)
    wanted = [each for each in found if not only_open or each.status in ("open", "waiting")]
    show(map(records.query, wanted), form, "No queries.")


@app.command()
def waive(
    charge: Annotated[str, typer.Argument(metavar="CHARGE", help="The charge's id.")],
    reason: Annotated[str, typer.Option(help="Why. Both parties to the charge can read it.")],
    query: Annotated[str | None, typer.Option(metavar="ID", help="The query that this upholds.")] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Waive a charge. If it was billed, the next close of its period credits it."""
    with open_ledger() as book:
        id = recording.waive(book, charge, reason, query)
    show_one({"id": id, "charge": charge}, form, f"Charge {charge} is waived by event {id}.")


@app.command()
def waivers(scheme: SchemeOption = None, form: FormatOption = Format.TABLE) -> None:
    """List waivers, with their reasons."""
    with open_ledger() as book, book.read() as view:
        found = ledger.receivables.queries.waivers(view, scheme=scheme)
    show(map(records.waiver, found), form, "No waivers.")


def _show_statement(found: Statement, record: Record) -> None:
    say(f"{found.addressee.name} in {found.scheme}, on {found.account.on}\n")
    for label, amount_minor in records.summary(found):
        say(f"{label:<40}{money(amount_minor, found.currency):>18}")
    say(f"{'Late-payment interest rate':<40}{'not set' if found.rate is None else f'{found.rate:f}%':>18}")
    unpaid = [each | {"applied": None} for each in record["invoices"] if each["unpaid"]]
    for title, rows in (
        ("Movements", record["movements"]),
        ("Unpaid", unpaid),
        ("Open queries", record["open_queries"]),
    ):
        if rows:
            say(f"\n{title}\n")
            show(rows, Format.TABLE, "")
    for each in record["interest_by_kind"]:
        if each["working"]:
            say(f"\nInterest for {each['kind']} ({each['clause']})\n")
            say("\n".join(each["working"]))
