"""The command that runs the demo."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def demo(
    folder: Annotated[Path | None, typer.Option(help="A new or empty folder. Default: a temporary one.")] = None,
    serve: Annotated[bool, typer.Option("--serve", help="Keep the market running, and serve its pages.")] = False,
    port: Annotated[int, typer.Option(min=0, max=65535, help="For --serve, on loopback; 0 takes a free one.")] = 8000,
) -> None:
    """Run a sample market through the stream to issued documents, in a folder of its own."""
    from services.demo.live import serve_demo
    from services.demo.tour import run_demo

    if serve:
        serve_demo(folder, port)
    else:
        run_demo(folder)
