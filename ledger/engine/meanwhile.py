"""Lets the database work while Python does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Thread


@contextmanager
def meanwhile(chore: Callable[[], object] | None) -> Iterator[None]:
    """Do the chore in another thread. It is over when the block is left, and its fault is then raised here."""
    if chore is None:
        yield
        return
    faults: list[BaseException] = []

    def do() -> None:
        try:
            chore()
        except BaseException as fault:
            faults.append(fault)

    (thread := Thread(target=do)).start()
    try:
        yield
    finally:
        thread.join()
    if faults:
        raise faults[0]
