"""Parameters that several routes take."""

from typing import Annotated

from fastapi import Path, Query

_ONE_LINE = r"^[^\x00-\x1f\x7f-\x9f]*$"  # As in an event: PostgreSQL cannot even be asked about a NUL.

InPath = Annotated[str, Path(min_length=1, max_length=200, pattern=_ONE_LINE)]
SchemeFilter = Annotated[str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this scheme.")]
PartyFilter = Annotated[
    str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this party. A party token gets its own.")
]
PeriodFilter = Annotated[
    str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this period, year or month.")
]
