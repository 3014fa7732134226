"""Commands that take users' files."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from events import readers
from events.base import Raw, Refusal
from events.parsing import Contracts
from ledger import ingest as ledger_ingest
from ledger.engine.intake import Receipt
from ledger.engine.refile import chunks
from ledger.engine.registry import Registry
from ledger.schemes import installed
from services import views
from services.cli.options import FormatOption, day_option
from services.cli.output import Format, progress, show_one
from services.settings import load_settings

app = typer.Typer()

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="JSON Lines, or a table with --type.")]
TypeOption = Annotated[str | None, typer.Option("--type", help="The event type of a table's rows.")]
MapOption = Annotated[
    list[str] | None, typer.Option("--map", metavar="FIELD=COLUMN", help="Read a field from a column.")
]
SetOption = Annotated[list[str] | None, typer.Option("--set", metavar="FIELD=VALUE", help="Give every row this value.")]

_MOST_LISTED = 20


@app.command()
def ingest(
    files: Files,
    as_of: Annotated[date | None, day_option(help="Then move the clock to the end of this day.")] = None,
    type: TypeOption = None,
    columns: MapOption = None,
    constants: SetOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Take events from files. Good rows are kept when others are refused."""
    settings, receipt = load_settings(), Receipt()
    options = readers.Options(type, _pairs("--map", columns), _pairs("--set", constants))
    with settings.open_ledger() as ledger, progress("Taking events") as advance:
        if as_of:
            ledger_ingest.check_as_of(ledger, as_of)
        for batch in chunks(_read(files, options, ledger.schemes.contracts), settings.batch_size):
            receipt.add(ledger_ingest.ingest(ledger, batch, "command line"))
            advance(len(batch))
        if as_of:
            ledger_ingest.advance(ledger, as_of)
    counts = {"accepted": receipt.accepted, "duplicates": receipt.duplicates}
    _report(counts, receipt.refused, form)


@app.command()
def publish(
    files: Files,
    type: TypeOption = None,
    columns: MapOption = None,
    constants: SetOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Put the events in files onto the stream, for a consumer to take."""
    from services.stream.broker import broker_url, connect, publish_events

    options = readers.Options(type, _pairs("--map", columns), _pairs("--set", constants))
    published, refused = 0, []
    with connect(broker_url(load_settings())) as redis, progress("Publishing") as advance:
        for batch in chunks(_read(files, options, Registry(installed()).contracts), 2000):
            refused += [item for item in batch if isinstance(item, Refusal)]
            published += publish_events(redis, [item for item in batch if isinstance(item, Raw)])
            advance(len(batch))
    _report({"published": published}, refused, form)


def _read(files: list[Path], options: readers.Options, contracts: Contracts) -> Iterator[Raw | Refusal]:
    for path in files:
        yield from readers.read(path, options, contracts)


def _pairs(option: str, pairs: list[str] | None) -> dict[str, str]:
    for pair in pairs or ():
        if "=" not in pair:
            raise typer.BadParameter(f"{pair!r} has no '='", param_hint=option)
    return {name.strip(): value for name, _, value in (pair.partition("=") for pair in pairs or ())}


def _report(counts: dict[str, int], refused: list[Refusal], form: Format) -> None:
    lines = [", ".join(f"{count:,} {name}" for name, count in (counts | {"refused": len(refused)}).items())]
    lines += [f"{refusal.where}: {refusal.reason}" for refusal in refused[:_MOST_LISTED]]
    if len(refused) > _MOST_LISTED:
        lines.append(f"and {len(refused) - _MOST_LISTED:,} more, which --format json lists")
    record = {**counts, "refused": list(map(views.refusal, refused))}
    show_one(record, form, "\n".join(lines), [counts | {"refused": len(refused)}])
    if refused:
        raise typer.Exit(1)
