"""An explanation, laid out like an analyst's note."""

from collections.abc import Sequence
from typing import NamedTuple


class Explanation(NamedTuple):
    id: str
    scheme: str
    parties: tuple[str, ...]  # Those who may read it, beside the operator.
    heading: str
    why: Sequence[str]
    history: Sequence[str] = ()

    @property
    def text(self) -> str:
        return "\n".join([self.heading, *(f"  {line}" for line in (*self.why, *self.history))])
