"""The command that runs the demo."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def demo(
    folder: Annotated[Path | None, typer.Option(help="A new or empty folder. Default: a temporary one.")] = None,
) -> None:
    """Run a sample market through the stream to issued documents, in a folder of its own."""
    from services.demo.tour import run_demo

    run_demo(folder)
