"""The `chargebook` command. Each module here holds a few commands, and is imported only when one of them is wanted."""

import io
import os
import sys
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup
from typer.main import get_group

from events.readers import Unreadable
from ledger.core.errors import Refused, Unavailable
from services.cli.output import warn
from services.tuning import tune_for_batches

# By module, in the order of --help.
COMMANDS = {
    "loading": ("ingest", "publish", "template"),
    "reports": ("charges", "liabilities", "due", "performance", "explain"),
    "reporting": ("report",),
    "closing": ("close", "documents"),
    "payment_runs": ("payment-run", "payment-runs"),
    "receivables": ("statement", "debts", "payouts", "queries", "waive", "waivers"),
    "auditing": ("what-if", "export"),
    "checking": ("check-invoice",),
    "status": ("status",),
    "health": ("refused", "waiting", "verify", "rebuild"),
    "rulebooks": ("schemes", "parameters"),
    "running": ("serve", "api", "worker"),
    "tokens": ("token",),
    "backups": ("backup", "restore"),
    "describing": ("spec",),
    "demo": ("demo",),
}
_MODULE_OF = {name: module for module, names in COMMANDS.items() for name in names}


class _LazyGroup(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(_MODULE_OF)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in self.commands:
            # For a name that is not a command, Typer suggests the nearest of those that are loaded.
            for module in [_MODULE_OF[cmd_name]] if cmd_name in _MODULE_OF else COMMANDS:
                holder = typer.Typer(rich_markup_mode=None)
                holder.add_typer(import_module(f"{__name__}.{module}").app)
                self.commands.update(get_group(holder).commands)
        return self.commands.get(cmd_name)


app = typer.Typer(
    cls=_LazyGroup,
    callback=tune_for_batches,  # Again once the command's module is imported, to freeze that too.
    help="A ledger for the performance charges of regulated utility markets.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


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
