"""Commands that take users' files."""

import sys
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from events.base import Arrival, Raw, Refusal
from events.parsing import Contracts
from events.readers import Options, Unreadable, open_events
from events.readers.report import Flags
from ledger import ingest as ledger_ingest
from ledger.core.errors import Refused
from ledger.engine.intake import Receipt
from ledger.engine.registry import Registry
from ledger.loading import Batch, Loader, loader
from ledger.schemes import installed
from services.cli.loaded import Loaded, show_loaded
from services.cli.options import FormatOption, day_option
from services.cli.output import Format, progress, say, show, show_one
from services.cli.reading import with_event_reading
from services.settings import load_settings

app = typer.Typer()

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE...", help="CSV, TSV, XLSX, JSON or JSON Lines; - is standard input.")
]
RefusedOption = Annotated[
    Path | None, typer.Option("--refused", metavar="FILE", help="Write refused rows here, to correct and load again.")
]
SaveOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Save these options, for --mapping.")]

_PUBLISHED_AT_ONCE = 2000


@app.command()
@with_event_reading
def ingest(
    files: Files,
    options: Options,
    save_mapping: SaveOption = None,
    refused: RefusedOption = None,
    as_of: Annotated[date | None, day_option(help="Then move the clock to the end of this day.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show how the files are read, and take nothing.")] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Take events from files. Good rows are kept when others are refused."""
    settings = load_settings()
    _prepare(files, options, save_mapping, refused)
    with settings.open_ledger() as ledger:
        if as_of:
            ledger_ingest.check_as_of(ledger, as_of)
        with loader(ledger, "command line", dry_run=dry_run) as take, progress("Taking events") as advance:
            loaded = _load(files, options, ledger.schemes.contracts, take, settings.batch_size, advance, refused)
        if as_of and loaded.unreadable:
            loaded.notes.append("The clock was not moved, because a file could not be read.")
        elif as_of and not dry_run:
            ledger_ingest.advance(ledger, as_of)
    counts = {"accepted": loaded.receipt.accepted, "duplicates": loaded.receipt.duplicates}
    show_loaded(loaded, counts, form, dry_run=dry_run)


@app.command()
@with_event_reading
def publish(
    files: Files,
    options: Options,
    save_mapping: SaveOption = None,
    refused: RefusedOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Put the events in files onto the stream, for a consumer to take."""
    from services.stream.broker import broker_url, connect, publish_events

    def send(batch: Batch, _: Flags) -> Receipt:
        published = publish_events(redis, [Raw(item.text, item.where) for item in batch if isinstance(item, Arrival)])
        return Receipt(published, refused=[item for item in batch if isinstance(item, Refusal)])

    _prepare(files, options, save_mapping, refused)
    with connect(broker_url(load_settings())) as redis, progress("Publishing") as advance:
        loaded = _load(files, options, Registry(installed()).contracts, send, _PUBLISHED_AT_ONCE, advance, refused)
    show_loaded(loaded, {"published": loaded.receipt.accepted}, form)


@app.command()
def template(
    type: Annotated[str | None, typer.Argument(metavar="[TYPE]", help="Leave it out for a list of the types.")] = None,
    output: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a new .xlsx or .csv file.")] = None,
    form: Annotated[
        Format | None, typer.Option("--format", help="csv, the default; json for an event; table to describe it.")
    ] = None,
) -> None:
    """Write an example of an event type, to fill in and load."""
    from events.readers import template as templates
    from events.readers import writing
    from events.readers.account import our_spelling

    contracts = Registry(installed()).contracts
    if output and (type is None or form not in (None, Format.CSV) or output.suffix.lower() not in (".csv", ".xlsx")):
        raise typer.BadParameter("it takes a TYPE, and writes a .csv or .xlsx file", param_hint="--output")
    if type is None:
        meanings = ((name, (each.__doc__ or "").partition("\n")[0]) for name, each in contracts.items())
        show(({"type": name, "meaning": meaning} for name, meaning in meanings), form or Format.TABLE, "")
        return
    try:
        contract = contracts[type := our_spelling("type", type, list(contracts))]
    except ValueError as fault:
        raise Refused(f"{fault} (`chargebook template` lists them)") from None
    if output:
        if output.exists():
            raise Refused(f"{output} already exists, and was left as it is")
        writing.write_table(output, templates.example_rows(type, contract), type)
        say(f"Wrote {output}. Put your rows in place of the example, and load it with `chargebook ingest`.")
    elif form is Format.TABLE:
        show((each._asdict() for each in templates.described(type, contract)), form, "")
    elif form is Format.JSON:
        show_one(templates.example(type, contract), form, "")
    else:
        writing.write_csv(sys.stdout, templates.example_rows(type, contract))


def _prepare(files: list[Path], options: Options, save_mapping: Path | None, refused: Path | None) -> None:
    """Whatever is wrong with the files that we write is found before any event is taken."""
    from events.readers.refused import check_destination

    if refused and len(files) > 1:
        raise typer.BadParameter("it keeps one file's columns, so give one FILE", param_hint="--refused")
    if refused:
        check_destination(refused)
    if save_mapping:
        options.save(save_mapping)


def _load(
    files: list[Path],
    options: Options,
    contracts: Contracts,
    take: Loader,
    batch_size: int,
    advance: Callable[[int], None],
    refused: Path | None,
) -> Loaded:
    """A file that cannot be read does not stop the others."""
    loaded = Loaded()
    for path in files:
        try:
            with open_events(path, options, contracts) as reading:
                if refused:
                    reading.check_suits(refused)
                loaded.reports.append(reading.report)
                for batch in ledger_ingest.batches(reading.events(), batch_size):
                    loaded.receipt.add(take(batch, reading.report.flags))
                    advance(len(batch))
                if refused and (count := reading.write_refused(refused, loaded.receipt.refused)):
                    loaded.notes.append(
                        f"Rows written to {refused}: {count:,}. Correct them and load it in the same way."
                    )
        except Unreadable as fault:
            loaded.unreadable.append(Refusal("", str(path), str(fault)))
    return loaded
