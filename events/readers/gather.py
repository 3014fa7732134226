"""Makes one event of the rows that each hold one of its named values, wherever in the file they lie."""

import json
import pickle
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import groupby
from operator import itemgetter

from events.readers.drafts import Draft
from events.readers.plan import Plan
from events.readers.scratch import scratch_database


def gather(drafts: Iterable[Draft], plan_of: Callable[[str], Plan]) -> Iterator[Draft]:
    """Rows belong together when their required fields agree.

    An event that lacks one of its values would be charged wrongly, so a row that cannot be read
    takes with it every event that it might belong to.
    """
    strays: defaultdict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    with ExitStack() as stack:
        database = scratch_database(stack, "CREATE TABLE rows (event TEXT, draft BLOB)")
        for draft in drafts:
            plan = plan_of(draft.type) if draft.type else None
            if plan and not plan.by_rows:
                yield draft
                continue
            names = _identity(plan) if plan else ()
            known = tuple(name for name in names if name in draft.fields)
            if plan and known == names:
                key = json.dumps([draft.type, _key(draft, names), draft.fields.get("revision", 1)])
                database.execute("INSERT INTO rows VALUES (?, ?)", (key, pickle.dumps(draft)))
            else:
                strays[known].setdefault(_key(draft, known), draft.numbers[0])
                yield draft
        ordered = "SELECT event, draft FROM rows ORDER BY min(rowid) OVER (PARTITION BY event), rowid"
        for _, rows in groupby(database.execute(ordered), itemgetter(0)):
            parts = [pickle.loads(blob) for _, blob in rows]
            whole = _merged(parts)
            for known, keys in strays.items():
                if number := keys.get(_key(whole, known)):
                    whole.faults.append(f"row {number} could not be read, and may hold one of this event's values")
            yield whole


def _identity(plan: Plan) -> tuple[str, ...]:
    gathered = {binding.name for binding in plan.bindings if binding.keys}
    return tuple(name for name, kind in plan.kinds.items() if kind.required and name not in {"id", *gathered})


def _key(draft: Draft, names: tuple[str, ...]) -> str:
    return json.dumps([draft.fields.get(name) for name in names])


def _merged(parts: list[Draft]) -> Draft:
    whole = Draft([part.numbers[0] for part in parts], parts[0].type, text=parts[0].text)
    for part in parts:
        faults = list(part.faults)
        for name, value in part.fields.items():
            held = whole.fields.setdefault(name, {} if isinstance(value, dict) else value)
            if isinstance(value, dict):
                faults += [f"{name}.{key} is given again" for key in value.keys() & held.keys()]
                held |= value
            elif held != value:
                advice = "; leave the column out with --map id=" if name == "id" else ""
                faults.append(f"{name} is {value}, but {held} on an earlier row of the same event{advice}")
        whole.faults += [f"row {part.numbers[0]}: {fault}" for fault in faults]
    del whole.faults[5:]
    return whole
