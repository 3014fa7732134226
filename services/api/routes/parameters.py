"""Parameters that several routes take."""

from typing import Annotated

from fastapi import HTTPException, Path, Query, Request
from fastapi.dependencies.models import Dependant

from events.parsing import unknown

_ONE_LINE = r"^[^\x00-\x1f\x7f-\x9f]*$"  # As in an event: PostgreSQL cannot even be asked about a NUL.

InPath = Annotated[str, Path(min_length=1, max_length=200, pattern=_ONE_LINE)]
SchemeFilter = Annotated[str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this scheme.")]
PartyFilter = Annotated[
    str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this party. A party token gets its own.")
]
PeriodFilter = Annotated[
    str | None, Query(max_length=100, pattern=_ONE_LINE, description="Only this period, year or month.")
]


def refuse_unknown(request: Request) -> None:
    """If it were ignored, a misspelt filter would give the wrong list, and `?dry_run=true` would issue documents."""
    if request.query_params:
        known = _query_names(request.scope["route"].dependant)
        if (stranger := next((name for name in request.query_params if name not in known), None)) is not None:
            advice = "; fields go in the body" if request.method == "POST" else ""
            raise HTTPException(422, unknown("parameter", stranger, known) + advice)


def _query_names(dependant: Dependant) -> list[str]:
    inherited = (name for each in dependant.dependencies for name in _query_names(each))
    return [*(field.alias for field in dependant.query_params), *inherited]
