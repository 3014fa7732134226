"""Keeps pages that are left open from asking a large ledger the same question again and again."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")

_MOST_KEPT = 256
_SLOW_S = 0.25
_REST = 10  # A slow answer is kept for this many times as long as it took, even if the ledger has moved on.


@dataclass
class _Answer:
    turn: threading.Lock = field(default_factory=threading.Lock)
    batch: int = -1
    kept_until: float = 0
    value: Any = None


class Recent:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._answers: OrderedDict[Hashable, _Answer] = OrderedDict()
        self._turn = threading.Lock()

    def answer(self, question: Hashable, batch: int, work: Callable[[], T]) -> T:
        """`batch` is the ledger's latest. Those who ask at once wait for one answer."""
        with self._turn:
            answer = self._answers.setdefault(question, _Answer())
            self._answers.move_to_end(question)
            if len(self._answers) > _MOST_KEPT:
                self._answers.popitem(last=False)
        with answer.turn:
            if answer.batch < batch and (began := self._clock()) >= answer.kept_until:
                answer.value, answer.batch = work(), batch
                if (took_s := self._clock() - began) >= _SLOW_S:
                    answer.kept_until = self._clock() + _REST * took_s
            value: T = answer.value
            return value
