"""Interpreter settings for a process that takes large batches."""

import gc
import sys


def tune_for_batches() -> None:
    """A batch makes many objects that live until it commits. By default they would be scanned over and over."""
    gc.freeze()
    gc.set_threshold(700_000, 10, 10)
    # A thread that comes back from the database waits this long for a busy one, after every statement.
    sys.setswitchinterval(0.001)
