"""Appends the difference between the charges that subjects bear and the charges already posted."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from hashlib import blake2b
from typing import NamedTuple

from ledger.core.cash import TRANSFER
from ledger.core.findings import Assessment, Charge
from ledger.core.rules import Rules
from ledger.core.scheme import Scheme
from ledger.core.subjects import Key
from ledger.engine.assess import Outcome
from ledger.engine.cabinet import key_of
from ledger.store.derived import ChargeRow
from ledger.store.journal import ACCRUED, PAID, WAIVED, Entry, Journal
from ledger.store.subjects import Subject
from ledger.store.transaction import Row, Transaction, columns

Terms = tuple[str, str, str, str, str, str, int]  # Measure, scope, period, date, payer, payee, amount.


class _Standing(NamedTuple):
    settled: int
    entry: int
    book: str
    terms: Terms


def charge_id(subject_id: str, charge: Charge) -> str:
    """The same on every ledger that holds the same facts, in whatever order they came."""
    return blake2b(f"{subject_id}\n{charge.measure}\n{charge.key}".encode(), digest_size=8).hexdigest()


def payable(key: Key, assessment: Assessment, rules: Rules) -> Iterator[tuple[Charge, bool]]:
    """Each charge that is to stand, and whether it is settled. A suspension stops charges, and no payment."""
    folded = assessment.fold.settled.charges if assessment.fold else []
    for settled, charges in ((False, assessment.charges), (True, folded)):
        for charge in charges:
            if charge.amount_minor and (
                key[0] == TRANSFER or not rules.suspended(charge.measure, charge.payer, charge.date)
            ):
                yield charge, settled


class Posting:
    def __init__(self, tx: Transaction, journal: Journal, scheme: Scheme, rules: Rules) -> None:
        self._tx, self._journal, self._scheme, self._rules = tx, journal, scheme, rules

    def post(self, outcomes: Collection[Outcome], cause: Callable[[Key], str]) -> None:
        posted = self._restated(outcomes)
        written: list[Row] = []
        gone: list[str] = []
        for outcome in outcomes:
            subject, found = outcome.subject, outcome.assessment
            bears = found.charges or (found.fold and found.fold.settled.charges)
            if not (bears or subject.id in posted) or outcome.failure:
                continue
            key, before, subject.open_charges = key_of(subject.id), posted.get(subject.id, {}), 0
            for charge, settled in payable(key, found, self._rules):
                subject.open_charges += not settled
                id, terms = charge_id(subject.id, charge), _terms(charge)
                old = before.pop(id, None)
                book = PAID if key[0] == TRANSFER else WAIVED if id in self._rules.waivers else ACCRUED
                if old and (old.terms != terms or old.book != book):
                    self._reverse(id, subject, old, cause(key))
                    old = None
                if not old or old.settled != settled:
                    entry = old.entry if old else self._enter(id, book, subject, charge)
                    written.append((id, subject.id, int(settled), entry, self._scheme.name, book, *terms))
            for id, old in before.items():
                self._reverse(id, subject, old, cause(key))
                gone.append(id)
        self._tx.delete(ChargeRow, "id", gone)
        self._tx.upsert(ChargeRow, written)

    def _enter(self, id: str, book: str, subject: Subject, charge: Charge) -> int:
        name, currency, why = self._scheme.name, self._scheme.currency, "\n".join(charge.why())
        return self._journal.post(
            Entry(name, book, id, subject.id, *_terms(charge), currency, None, charge.clause, why)
        )

    def _reverse(self, id: str, subject: Subject, old: _Standing, cause: str) -> None:
        entry = Entry(
            self._scheme.name, old.book, id, subject.id, *old.terms, self._scheme.currency, old.entry, "", cause
        )
        self._journal.post(entry._replace(amount_minor=-entry.amount_minor))

    def _restated(self, outcomes: Collection[Outcome]) -> Mapping[str, dict[str, _Standing]]:
        """By subject and id, the standing charges that the outcomes state again or leave out."""
        reworked, folded = [], []
        for outcome in outcomes:
            subject = outcome.subject
            if outcome.whole and subject.stored:
                reworked.append(subject.id)
            elif subject.open_charges:
                folded.append(subject.id)
        posted: defaultdict[str, dict[str, _Standing]] = defaultdict(dict)
        for ids, also in ((reworked, ""), (folded, "AND settled = 0")):
            for row in self._tx.fetch(ChargeRow, ", ".join(columns(ChargeRow)), "subject", ids, also):
                id, subject, settled, entry, _, book = row[:6]
                posted[subject][id] = _Standing(settled, entry, book, row[6:])
        return posted


def _terms(charge: Charge) -> Terms:
    day = charge.date.isoformat()
    return (charge.measure, charge.scope, charge.period, day, charge.payer, charge.payee, charge.amount_minor)
