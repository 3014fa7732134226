"""Faults that a user can act on. They are shown as messages, never as tracebacks."""


class Refused(Exception):
    """A request was not carried out, for every one of these reasons, and nothing changed."""

    def __init__(self, *reasons: str) -> None:
        super().__init__("; ".join(reasons))
        self.reasons = reasons


class NotFound(Refused):
    """Nothing goes by the name that was asked for."""


class Unavailable(Exception):
    """A database or a broker failed. The same request may succeed later."""
