"""The `chargebook` command. Each module here holds a few commands, and imports heavy libraries only to run them."""

import io
import os
import sys

import typer

from events.readers import Unreadable
from ledger.core.errors import Refused, Unavailable
from services.cli import (
    auditing,
    backups,
    checking,
    closing,
    demo,
    describing,
    health,
    loading,
    payment_runs,
    receivables,
    reporting,
    reports,
    rulebooks,
    running,
    tokens,
)
from services.cli.output import warn
from services.tuning import tune_for_batches

app = typer.Typer(
    help="A ledger for the performance charges of regulated utility markets.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for commands in (
    loading,
    reports,
    reporting,
    closing,
    payment_runs,
    receivables,
    auditing,
    checking,
    health,
    rulebooks,
    running,
    tokens,
    backups,
    describing,
    demo,
):
    app.add_typer(commands.app)


def main() -> None:
    """Exits with 0 when done, 1 when refused or failed, and 2 on wrong usage."""
    tune_for_batches()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A letter that the terminal lacks must not fail a command.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="chargebook")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Such as `| head`: there is no one to tell.
    except (Refused, Unavailable, Unreadable, OSError, UnicodeError) as fault:
        for reason in fault.reasons if isinstance(fault, Refused) else [fault]:
            warn(f"chargebook: {reason}")
        sys.exit(1)
