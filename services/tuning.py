"""Interpreter settings for a process that takes large batches."""

import gc


def tune_for_batches() -> None:
    """A batch makes many objects that live until it commits. By default they would be scanned over and over."""
    gc.freeze()
    gc.set_threshold(700_000, 10, 10)
