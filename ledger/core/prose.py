"""Dates and numbers as an explanation writes them."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache

from ledger.core.money import EXACT, Exact, rounded


@lru_cache(maxsize=4096)
def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b %Y}"


def time_text(moment: datetime) -> str:
    return f"{day_text(moment.date())} {moment.hour:02}:{moment.minute:02}"


def number_text(value: Exact, places: int = 6) -> str:
    """With no more places than it needs."""
    return f"{rounded(value, places).normalize(EXACT):,f}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[str], most: int = 6) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
