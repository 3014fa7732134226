"""Commands that say what is owed, and why."""

from datetime import UTC, datetime, time
from typing import Annotated

import typer

import ledger.charges
import ledger.deadlines
import ledger.explain
import ledger.liabilities
from events.fields import read_moment
from ledger.audit.past import charges_at, liabilities_at, past
from services import views
from services.cli.options import FormatOption, PartyOption, PeriodArgument, SchemeArgument, SchemeOption, open_ledger
from services.cli.output import Format, evened, show, show_one, warn

app = typer.Typer()

_DATE_CHARS = len("2024-05-31")


def _recorded_time(text: str) -> datetime:
    try:
        moment = read_moment(text)
    except ValueError as fault:
        raise typer.BadParameter(f"{fault}, not {text!r}") from None
    if len(text) <= _DATE_CHARS:
        moment = datetime.combine(moment, time.max)
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


RecordedAt = Annotated[
    datetime | None,
    typer.Option(
        parser=_recorded_time,
        metavar="TIME",
        help="Answer as the ledger stood then. UTC unless an offset is given; a date means its end.",
    ),
]


@app.command()
def charges(
    scheme: SchemeOption = None,
    party: PartyOption = None,
    period: Annotated[str | None, typer.Option(help="Only this period, year or month.")] = None,
    recorded_at: RecordedAt = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List the charges that stand now, before caps."""
    with open_ledger() as book, book.read() as view:
        if recorded_at:
            found = charges_at(view, past(view, recorded_at), scheme=scheme, party=party, period=period)
        else:
            found = ledger.charges.charges(view, scheme=scheme, party=party, period=period)
        show((views.charge(each, view.schemes[each.scheme].currency) for each in found), form, "No charges.")


@app.command()
def liabilities(
    scheme: SchemeOption = None,
    party: PartyOption = None,
    recorded_at: RecordedAt = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Show each party's running position: accrued, after caps, invoiced and paid."""
    with open_ledger() as book, book.read() as view:
        if recorded_at:
            found = liabilities_at(view, then := past(view, recorded_at), scheme=scheme, party=party)
            for name in sorted({each.scheme for each in found}.intersection(then.upgraded)):
                warn(f"The rules of {name} have been upgraded since. Caps and credits follow this release's rules.")
        else:
            found = ledger.liabilities.liabilities(view, scheme=scheme, party=party)
    show(map(views.liability, found), form, "Nothing is owed.")


@app.command()
def due(
    scheme: SchemeOption = None,
    party: PartyOption = None,
    within: Annotated[
        int | None, typer.Option(min=0, max=36_500, metavar="DAYS", help="Only those this near the clock.")
    ] = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """List open deadlines, and what missing each will cost."""
    with open_ledger() as book, book.read() as view:
        found = ledger.deadlines.due(view, scheme=scheme, party=party, within_days=within)
    show(map(views.deadline, found), form, "No open deadlines.")


@app.command()
def performance(
    scheme: SchemeArgument, period: PeriodArgument, party: PartyOption = None, form: FormatOption = Format.TABLE
) -> None:
    """Show a period's measured levels and factors, charged or not."""
    with open_ledger() as book, book.read() as view:
        chosen = view.schemes[scheme]
        levels = [each for each in chosen.performance(period, view.books(chosen)) if party in (None, each.party)]
    show(evened(list(map(views.level, levels))), form, f"Nothing was measured in {period}.")


@app.command()
def explain(
    id: Annotated[str, typer.Argument(metavar="ID", help="A charge's id or a document's number.")],
    form: FormatOption = Format.TABLE,
) -> None:
    """Say why a charge or a document is what it is."""
    with open_ledger() as book, book.read() as view:
        found = ledger.explain.explain(view, id)
    show_one(views.explanation(found), form, found.text)
