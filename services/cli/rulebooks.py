"""Commands that show the rules: the installed schemes, and their parameters."""

from datetime import date
from typing import Annotated

import typer

from ledger.core.scheme import Scheme
from ledger.parameters import InForce, in_force
from ledger.schemes import installed
from services.cli.options import FormatOption, SchemeArgument, day_option, open_ledger
from services.cli.output import Format, say, show
from services.views import Record

app = typer.Typer()


@app.command()
def schemes(form: FormatOption = Format.TABLE) -> None:
    """List the installed schemes, and their measures with their clauses."""
    found = installed()
    if form is Format.JSON:
        show(map(_scheme, found), form, "")
    elif form is Format.CSV:
        show(({"scheme": each.name, **measure} for each in found for measure in _measures(each)), form, "")
    else:
        for each in found:
            say(f"{each.name}: {each.title}, in {each.currency}, issued by {each.operator}\n")
            show(_measures(each), form, "No measures.")
            say()


@app.command()
def parameters(
    scheme: SchemeArgument,
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Only this parameter or family.")] = None,
    on: Annotated[date | None, day_option(help="The day on which they are in force. Default: today.")] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the values in force, each with its source and who overrode it."""
    with open_ledger() as book, book.read() as view:
        found = in_force(view, scheme, on, name)
    records = map(_parameter, found)
    if form is Format.TABLE:
        records = map(_for_people, records)
    show(records, form, "No parameters.")


def _scheme(scheme: Scheme) -> Record:
    return {
        "scheme": scheme.name,
        "title": scheme.title,
        "currency": scheme.currency,
        "operator": scheme.operator,
        "events": [name for contract in scheme.contracts for name in contract.types()],
        "measures": _measures(scheme),
    }


def _measures(scheme: Scheme) -> list[Record]:
    return [{"measure": each.name, "clause": each.clause, "about": each.about} for each in scheme.measures]


def _parameter(each: InForce) -> Record:
    setting, override = each.setting, each.override
    return {
        "name": each.name,
        "party": each.party,
        "value": setting.value if setting else None,
        "from": setting.start if setting else None,
        "source": setting.clause if setting else each.definition.clause,
        "event": setting.event if setting else None,
        "overridden_by": override.sender if override else None,
        "read_from": override.source if override else None,
        "recorded_at": override.recorded_at if override else None,
        "about": each.definition.about,
    }


def _for_people(record: Record) -> Record:
    return record | {"value": "not set"} if record["value"] is None else record
