"""Commands that make, list and revoke API tokens."""

from datetime import datetime
from typing import Annotated

import typer

from services.access import tokens
from services.access.callers import Role
from services.cli.options import FormatOption, open_ledger
from services.cli.output import Format, say, show, show_one, warn

app = typer.Typer()
token = typer.Typer(help="Make, list and revoke the tokens of the API and the pages.", no_args_is_help=True)
app.add_typer(token, name="token")


@token.command()
def create(
    role: Annotated[Role, typer.Option(help="operator does everything, feed posts market events, party reads.")],
    party: Annotated[str | None, typer.Option(help="The party whose data a party token reads.")] = None,
    name: Annotated[str | None, typer.Option(help="What the journal calls its holder. Default: ROLE-N.")] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Make a token. It is shown once."""
    with open_ledger() as book:
        secret, caller = tokens.create(book, role, party, name)
    show_one({"token": secret, **caller._asdict()}, form, secret)
    if form is Format.TABLE:
        warn(f"Made the token {caller.name}. Keep it now: only its hash is stored.")


@token.command("list")
def list_tokens(form: FormatOption = Format.TABLE) -> None:
    """List the tokens, revoked ones too. Times are UTC."""
    with open_ledger() as book:
        rows = tokens.tokens(book)
    records = (
        {
            "name": row.name,
            "role": row.role,
            "party": row.party,
            "created": datetime.fromisoformat(row.created_at),
            "revoked": row.revoked_at and datetime.fromisoformat(row.revoked_at),
        }
        for row in rows
    )
    show(records, form, "No tokens. Make one with `chargebook token create --role operator`.")


@token.command()
def revoke(name: Annotated[str, typer.Argument(metavar="NAME", help="As `token list` shows it.")]) -> None:
    """Revoke a token, from its next request."""
    with open_ledger() as book:
        tokens.revoke(book, name)
    say(f"Revoked {name}.")
