"""The real command, in this process or in its own."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import pytest

from services.cli import main

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "services"]


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run_here(monkeypatch, capsys, *arguments):
    monkeypatch.setattr(sys, "argv", ["chargebook", *map(str, arguments)])
    capsys.readouterr()
    with pytest.raises(SystemExit) as stopped:
        main()
    return Result(stopped.value.code or 0, *capsys.readouterr())


def environment(**settings):
    """Such as `home=...`, for CHARGEBOOK_HOME. No other setting is inherited."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CHARGEBOOK_")}
    ours = {f"CHARGEBOOK_{name.upper()}": str(value) for name, value in settings.items()}
    return {**inherited, **ours, "PYTHONPATH": str(ROOT)}


@contextmanager
def running(*arguments, log=None, **settings):
    """Yields the process, and kills it afterwards if it still runs."""
    process = subprocess.Popen([*COMMAND, *map(str, arguments)], env=environment(**settings), stdout=log, stderr=log)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def eventually(condition, seconds=90):
    """The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]
