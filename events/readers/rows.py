"""Any table as rows of any model, for what is not an event."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import BaseModel, ValidationError

from events.base import Refusal
from events.parsing import describe
from events.readers.options import Options
from events.readers.report import Report

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Row(Generic[M]):
    value: M
    where: str


def read_rows(path: Path, model: type[M], options: Options, report: Report | None = None) -> Iterator[Row[M] | Refusal]:
    """Raises Unreadable. `report` is filled in once the last row has been read."""
    from events.readers.drafts import spans, with_columns
    from events.readers.opened import Opened

    name = model.__name__
    with ExitStack() as stack:
        opened = Opened(path, options.model_copy(update={"type": name}), {name: model}, stack, typed=False)
        with opened.named():
            for draft in opened.table.drafts() if opened.table else ():
                where, reason = opened.prefix + spans(draft.numbers), "; ".join(draft.faults)
                try:
                    yield (
                        Refusal(draft.text, where, reason) if reason else Row(model.model_validate(draft.fields), where)
                    )
                except ValidationError as faults:
                    assert opened.table
                    yield Refusal(
                        draft.text, where, with_columns(describe(faults, model.model_fields), opened.table.plan(name))
                    )
        if report:
            vars(report).update(vars(opened.report))
