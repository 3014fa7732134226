"""The options that say how to read a file, shared by every command that takes one."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from events.readers.options import DateOrder, DecimalMark, Options

Command = Callable[..., None]


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def _options(
    type: Annotated[str | None, _option("--type", "TYPE", "The event type of every row.")] = None,
    columns: Annotated[
        list[str] | None, _option("--map", "FIELD=COLUMN", "Read a field from a column, or from 'DATE+TIME'.")
    ] = None,
    constants: Annotated[list[str] | None, _option("--set", "FIELD=VALUE", "Give every row this value.")] = None,
    words: Annotated[
        list[str] | None, _option("--value", "FIELD:THEIRS=OURS", "Say what a column's own word means.")
    ] = None,
    only: Annotated[list[str] | None, _option("--only", "COLUMN=VALUE", "Read only such rows.")] = None,
    skip: Annotated[list[str] | None, _option("--skip", "COLUMN=VALUE", "Leave out such rows.")] = None,
    split_ids: Annotated[bool, typer.Option("--split-ids", help="Rows that share an id are separate events.")] = False,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "A workbook's sheet, by name or number.")] = None,
    header_row: Annotated[int | None, _option("--header-row", "N", "The header's row, or 0 if there is none.")] = None,
    encoding: Annotated[str | None, _option("--encoding", "NAME", "Such as cp1250.")] = None,
    dates: Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2024.")] = None,
    decimal: Annotated[DecimalMark | None, typer.Option(help="The decimal mark.")] = None,
    timezone: Annotated[
        str | None, _option("--timezone", "ZONE", "The zone of the file's times, if it is not the scheme's.")
    ] = None,
    mapping: Annotated[Path | None, _option("--mapping", "FILE", "Use options saved by --save-mapping.")] = None,
) -> Options:
    given = {
        "type": type,
        "map": _once_each("--map", columns),
        "set": _once_each("--set", constants),
        "value": _words(words),
        "only": _pairs("--only", only),
        "skip": _pairs("--skip", skip),
        "split_ids": split_ids,
        "sheet": sheet,
        "header_row": header_row,
        "encoding": encoding,
        "dates": dates,
        "decimal": decimal,
        "timezone": timezone,
    }
    try:
        options = Options.of({name: value for name, value in given.items() if value is not None})
    except ValueError as fault:
        raise typer.BadParameter(str(fault)) from None
    return options.over(Options.load(mapping)) if mapping else options


def _taking_options(command: Command, *, without: tuple[str, ...] = ()) -> Command:
    """The command's `options` parameter becomes the parameters of `_options`."""
    shared = {name: each for name, each in inspect.signature(_options).parameters.items() if name not in without}
    parameters = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, own in inspect.signature(command).parameters.items()
        for each in (shared.values() if name == "options" else [own])
    ]

    @wraps(command)
    def run(**given: Any) -> None:
        options = _options(**{name: given.pop(name) for name in shared})
        command(options=options, **given)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


with_event_reading = _taking_options
with_reading = partial(_taking_options, without=("type", "split_ids", "timezone"))  # For tables that are not events.


def _pairs(option: str, pairs: list[str] | None) -> list[tuple[str, str]]:
    for pair in pairs or ():
        if "=" not in pair:
            raise typer.BadParameter(f"{pair!r} has no '='", param_hint=option)
    return [(name.strip(), value) for name, _, value in (pair.partition("=") for pair in pairs or ())]


def _once_each(option: str, pairs: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in _pairs(option, pairs):
        if found.setdefault(name, value) != value:
            raise typer.BadParameter(f"{name} is given twice", param_hint=option)
    return found


def _words(specs: list[str] | None) -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {}
    for spec in specs or ():
        name, _, pair = spec.partition(":")
        if "=" not in pair:
            raise typer.BadParameter(f"{spec!r} is not like 'planned:Planned work=yes'", param_hint="--value")
        theirs, _, ours = pair.rpartition("=")
        found.setdefault(name.strip(), {})[theirs] = ours
    return found
