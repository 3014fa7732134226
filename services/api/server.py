"""Uvicorn as one of the workers."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from fastapi import FastAPI

from ledger.core.errors import Refused
from services.workers import Worker

_LONGEST_DRAIN_S = 20


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The supervisor takes the signals, and stops all the workers together."""
        yield


def listen(host: str, port: int) -> socket.socket:
    """Bound before anything starts, so that a port in use is a plain refusal."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, TypeError) as fault:
        raise Refused(f"cannot listen on {host} port {port}: {getattr(fault, 'strerror', fault)}") from None
    # Connections inherit it. Without it, a body waits about 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def http_worker(app: FastAPI, listener: socket.socket) -> Worker:
    async def run(stop: asyncio.Event) -> None:
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_LONGEST_DRAIN_S,
        )
        server = _Server(config)
        serving, stopping = asyncio.create_task(server.serve([listener])), asyncio.create_task(stop.wait())
        await asyncio.wait([serving, stopping], return_when=asyncio.FIRST_COMPLETED)
        server.should_exit = True
        stopping.cancel()
        await serving

    return run
