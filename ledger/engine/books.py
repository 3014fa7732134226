"""One scheme's part of the ledger, for reading. It is the `Books` that schemes are given."""

import json
from collections.abc import Collection, Iterable
from datetime import date

from events.base import Event
from events.parsing import Contracts
from ledger.core.books import Balance, Posted
from ledger.core.clock import Clock
from ledger.core.findings import Remark, Tally
from ledger.core.rules import Rules
from ledger.core.scheme import Scheme
from ledger.core.subjects import RULINGS, Closed, File, Key
from ledger.engine.assess import Outcome, assess
from ledger.engine.cabinet import Cabinet, key_of
from ledger.engine.memory import REMARKS
from ledger.store.derived import BalanceRow
from ledger.store.journal import ACCRUED
from ledger.store.subjects import FILED, under
from ledger.store.tables import CloseRow
from ledger.store.transaction import Row, Transaction

POSTED_COLUMNS = ", ".join(Posted._fields)

# Rules outlive a transaction, with their calendars and whatever schemes derive from them.
_last_rules: dict[Scheme, tuple[list[Event], Rules]] = {}


class SchemeBooks:
    def __init__(self, tx: Transaction, scheme: Scheme, contracts: Contracts, clock: Clock) -> None:
        self.tx = tx
        self.scheme = scheme
        self.clock = clock
        self.cabinet = Cabinet(tx, scheme.name, contracts)
        self._rules: Rules | None = None

    @property
    def rules(self) -> Rules:
        if self._rules is None:
            rulings, last = list(self.file(RULINGS).facts), _last_rules.get(self.scheme)
            if last is None or last[0] != rulings:
                last = _last_rules[self.scheme] = (rulings, Rules(self.scheme.parameters, self.scheme.zone, rulings))
            self._rules = last[1]
        return self._rules

    def forget_rules(self) -> None:
        self._rules = None

    def file(self, key: Key) -> File:
        return self.cabinet.file(key)

    def files(self, prefix: Key) -> dict[Key, File]:
        within = under(self.cabinet.id_of(prefix))
        ids = self.tx.run(
            f"SELECT id FROM subjects WHERE id >= ? AND id < ? AND {FILED}"
            " UNION SELECT recipient FROM notes WHERE recipient >= ? AND recipient < ?",
            *within,
            *within,
        )
        keys = sorted(key_of(id) for (id,) in ids)
        self.cabinet.open(keys)
        return {key: self.cabinet.files[key] for key in keys}

    def accrued(self, periods: Collection[str] | None = None) -> list[Balance]:
        return self.balances(ACCRUED, periods)

    def balances(self, book: str, periods: Collection[str] | None = None) -> list[Balance]:
        marks = "" if periods is None else f"AND period IN ({', '.join('?' * len(periods)) or 'NULL'})"
        query = (
            f"SELECT {', '.join(Balance._fields)} FROM {BalanceRow.__tablename__}"
            f" WHERE scheme = ? AND book = ? AND amount_minor <> 0 {marks}"
            " ORDER BY period, measure, scope, payer, payee"
        )
        return list(map(Balance._make, self.tx.run(query, self.scheme.name, book, *(periods or ()))))

    def charges(self, period: str) -> list[Posted]:
        query = f"SELECT {POSTED_COLUMNS} FROM charges WHERE scheme = ? AND period = ? AND book = ? ORDER BY date, id"
        return list(map(posted, self.tx.run(query, self.scheme.name, period, ACCRUED)))

    def tallies(self, period: str) -> dict[Tally, int]:
        query = "SELECT id, count FROM tallies WHERE id >= ? AND id < ? AND count <> 0"
        return {Tally(*key_of(id)): count for id, count in self.tx.run(query, *under(self.cabinet.id_of((period,))))}

    def remarks(self, prefix: Key = ()) -> list[Remark]:
        query = "SELECT remarks FROM subjects WHERE id >= ? AND id < ? AND remarks IS NOT NULL ORDER BY id"
        rows = self.tx.run(query, *under(self.cabinet.id_of(prefix)))
        return list(dict.fromkeys(remark for (text,) in rows for remark in REMARKS.load(text)))

    def closes(self) -> list[Closed]:
        query = "SELECT seq, period, date, party, interim, fixed FROM closes WHERE scheme = ? ORDER BY seq"
        return [
            Closed(seq, period, date.fromisoformat(day), party, bool(interim), json.loads(fixed))
            for seq, period, day, party, interim, fixed in self.tx.run(query, self.scheme.name)
        ]

    def ask(self, keys: Iterable[Key], *, whole: bool = False) -> dict[Key, Outcome]:
        """What the rules say of these subjects now. Nothing is posted."""
        keys = [key for key in keys if key[0] in self.scheme.kinds]
        self.cabinet.load(keys)
        for key in keys if whole else ():
            self.cabinet.subjects[key].state = None
        outcomes = assess(self.scheme, self.rules, self.clock, self.cabinet, keys, {}, {})
        self.cabinet.clear()
        return outcomes


def posted(row: Row) -> Posted:
    return Posted._make((*row[:7], date.fromisoformat(row[7]), row[8]))


def closed(row: CloseRow) -> Closed:
    return Closed(
        row.seq, row.period, date.fromisoformat(row.date), row.party, bool(row.interim), json.loads(row.fixed)
    )
