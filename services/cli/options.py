"""Arguments that several commands take."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from events.fields import read_day
from services.cli.output import Format
from services.settings import load_settings

if TYPE_CHECKING:
    from ledger.book import Ledger


def _day(text: str) -> date:
    try:
        return read_day(text)
    except ValueError as fault:
        raise typer.BadParameter(f"{fault}, not {text!r}") from None


def day_option(*names: str, help: str) -> Any:
    return typer.Option(*names, parser=_day, metavar="DATE", help=help)


FormatOption = Annotated[Format, typer.Option("--format", help="How to print the answer.")]
SchemeOption = Annotated[str | None, typer.Option(help="Only this scheme.")]
PartyOption = Annotated[str | None, typer.Option(help="Only this party.")]
SchemeArgument = Annotated[str, typer.Argument(metavar="SCHEME", help="The scheme's name.")]
PeriodArgument = Annotated[str, typer.Argument(metavar="PERIOD", help="Such as 2024-05, 2024-25-Q1 or 2024-25.")]


def open_ledger() -> "Ledger":
    return load_settings().open_ledger()
