"""The command that prints the service's contracts."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ledger.book import Ledger
from ledger.engine.registry import Registry
from ledger.schemes import installed
from ledger.store.database import sqlite_url
from services.cli.output import say
from services.formats import to_json

app = typer.Typer()


@app.command()
def spec(
    name: Annotated[str, typer.Argument(metavar="NAME", help="openapi, asyncapi, or the type of an event.")],
) -> None:
    """Print the API as OpenAPI, the streams as AsyncAPI, or one event as JSON Schema."""
    from services.api.app import create_app
    from services.api.context import Service
    from services.contracts.schemas import asyncapi, event_schema

    if name == "openapi":
        with TemporaryDirectory() as folder, Ledger(sqlite_url(Path(folder, "empty.db"))) as ledger:
            found = create_app(Service(ledger)).openapi()
    else:
        schemes = Registry(installed())
        found = asyncapi(schemes) if name == "asyncapi" else event_schema(schemes, name)
    say(to_json(found, indent=2))
