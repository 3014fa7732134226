"""The command that scripts and probes run most often. It has a module to itself, so that it imports little."""

import typer

from ledger.core.prose import time_text
from ledger.glance import Status, glance
from ledger.schemes import installed
from services.cli.options import FormatOption
from services.cli.output import Format, show_one
from services.settings import Settings, load_settings

app = typer.Typer()


@app.command()
def status(form: FormatOption = Format.TABLE) -> None:
    """Show counts and clocks."""
    settings = load_settings()
    database, found = glance(settings.database(), installed()) or _opened(settings)
    counts = {name: value for name, value in found._asdict().items() if name != "clocks"}
    clocks = {f"{name} clock": moment for name, moment in found.clocks.items()}
    shown = {"database": database, **counts}
    shown |= {name: f"{time_text(moment)} {moment:%Z}" if moment else "not started" for name, moment in clocks.items()}
    text = "\n".join(f"{name.replace('_', ' '):<12} {value}" for name, value in shown.items())
    show_one(found._asdict(), form, text, [counts | clocks])


def _opened(settings: Settings) -> tuple[str, Status]:
    import ledger.status

    with settings.open_ledger() as book, book.read() as view:
        return str(book.database), ledger.status.status(view)
