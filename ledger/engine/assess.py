"""Asks a scheme's rules about many subjects at once. It reads, and writes nothing."""

import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from types import MappingProxyType

from msgspec import Struct

from events.base import Event
from ledger.core.clock import Clock
from ledger.core.errors import Unavailable
from ledger.core.findings import Assessment, Charge
from ledger.core.rules import Rules
from ledger.core.scheme import Scheme
from ledger.core.subjects import Case, Extract, File, Key, Rework, Unread
from ledger.engine.cabinet import Cabinet
from ledger.engine.meanwhile import meanwhile
from ledger.store.journal import LARGEST_AMOUNT_MINOR
from ledger.store.subjects import Subject

log = logging.getLogger(__name__)

_NOTHING: Mapping[Key, Sequence[Event]] = MappingProxyType({})
WORTH_A_THREAD = 1000  # Subjects.


class Outcome(Struct, frozen=True):
    subject: Subject
    assessment: Assessment
    watched: Collection[Key]
    whole: bool  # Made from the whole file, so that it restates the settled findings too.
    failure: str | None = None  # If set, the assessment is empty and what stood before goes on standing.


def assess(
    scheme: Scheme,
    rules: Rules,
    clock: Clock,
    cabinet: Cabinet,
    keys: Collection[Key],
    fresh: Mapping[Key, Sequence[Event]],
    disturbed: Mapping[Key, Mapping[Key, Sequence[Event]]],
    chore: Callable[[], object] | None = None,
) -> dict[Key, Outcome]:
    """A rule that asks for a file that is not loaded is started again, once all such files are.

    Rules use no database. While many of them run, a `chore` that does is therefore done in another thread.
    """
    outcomes: dict[Key, Outcome] = {}
    subjects, files, inboxes = cabinet.subjects, cabinet.files, cabinet.inboxes
    wanted: set[Key | Extract] = {file for key in keys if key in disturbed for file in disturbed[key]}

    def answered(key: Key) -> bool:
        subject = subjects[key]
        state = subject.state
        own = files[key] if state is None else File(fresh.get(key, ()), inboxes[key])
        case = Case(key, own, state, disturbed.get(key, _NOTHING), rules, clock, files)
        try:
            outcomes[key] = Outcome(subject, _ask(scheme, case), case.watched, state is None)
        except Unread as unread:
            wanted.update(unread.keys)
            return False
        except OSError as fault:  # Rules are pure, so this is the machine's fault, as in a late import. It may pass.
            raise Unavailable(f"the {scheme.name} rules could not run: {fault!r}") from fault
        except Exception as fault:
            if isinstance(fault, Rework) and state is not None:
                subject.state = None
                return False
            # One subject's fault must not hold up the market's stream. It is kept in sight instead.
            log.debug("the %s rules failed on %s", scheme.name, key, exc_info=True)
            failure = f"the rules failed on {' '.join(key)}: {type(fault).__name__}: {fault}"
            outcomes[key] = Outcome(subject, Assessment(), case.watched, False, failure)
        return True

    cabinet.load(keys)
    cabinet.load_notes(keys)
    while keys:
        cabinet.open([*wanted, *[key for key in keys if subjects[key].state is None]])
        wanted.clear()
        with meanwhile(chore if len(keys) >= WORTH_A_THREAD else None):
            keys = [key for key in keys if not answered(key)]
    return outcomes


def _ask(scheme: Scheme, case: Case) -> Assessment:
    if case.carried is None and not (case.own.facts or case.own.notes):
        return Assessment()  # As in a replay, which would never meet this subject.
    assessment = scheme.kinds[case.key[0]](case)
    fold = assessment.fold
    if charges := assessment.charges + fold.settled.charges if fold else assessment.charges:
        _check(charges)
    if fold is None and case.carried is not None:
        raise Rework  # Its settled findings have no fold to stand on.
    return assessment


def _check(charges: Sequence[Charge]) -> None:
    if len({(charge.measure, charge.key) for charge in charges}) < len(charges):
        raise ValueError("two charges have the same key")
    for charge in charges:
        if type(charge.amount_minor) is not int or not 0 <= charge.amount_minor < LARGEST_AMOUNT_MINOR:
            raise ValueError(f"{charge.measure} came to {charge.amount_minor!r} minor units")
