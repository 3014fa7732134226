"""Commands that question the ledger and change nothing: what-if, and the export of the journal."""

import sys
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from events.readers import Options, read
from ledger.audit.beancount import beancount
from ledger.audit.journal import Recorded, entries
from ledger.audit.what_if import Outcome, Supposition
from ledger.audit.what_if import what_if as compare
from ledger.core.money import to_major
from services.cli.options import (
    FormatOption,
    PartyOption,
    PeriodArgument,
    SchemeArgument,
    SchemeOption,
    day_option,
    open_ledger,
)
from services.cli.output import Format, progress, say, show, show_one, warn
from services.formats import write_csv
from services.views import Record

app = typer.Typer()

_ENTRY_COLUMNS = (
    *("entry", "batch", "recorded_at", "scheme", "book", "ref", "date", "period", "measure", "scope"),
    *("payer", "payee", "amount", "currency", "reverses", "clause", "why"),
)


class Export(StrEnum):
    CSV = "csv"
    BEANCOUNT = "beancount"
    JSON = "json"
    TABLE = "table"


@app.command()
def what_if(
    scheme: SchemeArgument,
    period: PeriodArgument,
    values: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Another value of a parameter or switch.")
    ] = None,
    since: Annotated[date | None, day_option("--from", help="The values' first day. Default: always.")] = None,
    whose: Annotated[str | None, typer.Option("--for", metavar="PARTY", help="Give the values to one party.")] = None,
    events: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Events to suppose, such as a holiday or a correction.")
    ] = None,
    party: PartyOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Replay a period with other parameters, and show the change for each party. Nothing is written."""
    if not (values or events):
        raise typer.BadParameter("give at least one --set NAME=VALUE, or --events FILE")
    settings = _settings(values or [])
    with open_ledger() as book, book.read() as view, progress(f"Replaying {period}"):
        supposed = [each for path in events or () for each in read(path, Options(), view.schemes.contracts)]
        found = compare(view, scheme, period, Supposition(settings, since, whose, supposed), party)
        currency = view.schemes[scheme].currency
    records = list(map(_outcome, found.outcomes))
    if form is Format.JSON:
        answer = {"periods": found.periods, "currency": currency, "parties": records, "obstacles": found.obstacles}
        show_one(answer, form, "")
    else:
        show(records, form, f"Nothing is charged in {period}, either way.")
    if form is Format.TABLE:
        say(f"\nIn {currency}, for {', '.join(found.periods)}, before VAT and interest. Nothing was written.")
    for obstacle in found.obstacles:
        warn(f"No figures after caps: {obstacle}")


@app.command()
def export(
    scheme: SchemeOption = None,
    form: Annotated[Export, typer.Option("--format", help="How to write the journal.")] = Export.CSV,
) -> None:
    """Write every entry of the journal to standard output."""
    with open_ledger() as book, book.read() as view:
        view.schemes.chosen(scheme)  # An unknown name is refused before a header is written.
        if form is Export.BEANCOUNT:
            sys.stdout.buffer.writelines(text.encode() for text in beancount(view, scheme))  # Beancount reads UTF-8.
        elif form is Export.CSV:
            write_csv(sys.stdout, _ENTRY_COLUMNS, map(_entry, entries(view, scheme)))
        else:
            show(map(_entry, entries(view, scheme)), Format(form), "The journal is empty.")


def _settings(pairs: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.partition("="))
        if not (name and value) or name in found:
            raise typer.BadParameter(f"expected NAME=VALUE, once for each name, not {pair!r}", param_hint="--set")
        found[name] = value
    return found


def _outcome(each: Outcome) -> Record:
    record: Record = {"party": each.party}
    for name, was, would_be in zip(("before_caps", "after_caps", "credits"), each.actual, each.supposed, strict=True):
        change = None if was is None or would_be is None else would_be - was
        for suffix, amount_minor in (("", was), ("_if", would_be), ("_change", change)):
            record[name + suffix] = None if amount_minor is None else to_major(amount_minor)
    paid, credited = record["after_caps_change"], record["credits_change"]
    return record | {"net_change": None if paid is None else paid - credited}


def _entry(each: Recorded) -> Record:
    record = {"entry": each.seq, "batch": each.batch, "recorded_at": each.recorded_at, **each.entry._asdict()}
    record["amount"] = to_major(each.entry.amount_minor)
    return {column: record[column] for column in _ENTRY_COLUMNS}
