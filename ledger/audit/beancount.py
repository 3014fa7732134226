"""The journal in Beancount's language: an account for each party in each book, and a transaction for each entry."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from functools import lru_cache
from hashlib import blake2b

from ledger.audit.journal import Recorded, entries
from ledger.core.money import to_major
from ledger.engine.session import View

_PLAIN = re.compile(r"[A-Z0-9][A-Za-z0-9]*")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})

_Holder = tuple[str, str, str]  # Scheme, book and party.


def beancount(view: View, scheme: str | None = None) -> Iterator[str]:
    """The closing assertions are the ledger's running balances, so `bean-check` proves them against the entries."""
    names = {each.name for each in view.schemes.chosen(scheme)}
    spans = [
        span
        for side in ("payer", "payee")
        for span in view.tx.run(
            f"SELECT MIN(date), MAX(date), currency, scheme, book, {side} FROM entries"
            f" GROUP BY currency, scheme, book, {side}"
        )
        if scheme is None or span[3] in names
    ]
    accounts = {span[3:]: (span[0], span[2]) for span in sorted(spans, reverse=True)}  # The earliest day is kept.
    yield f'option "title" "Chargebook journal"\n; Chain head {view.head.hash}\n\n'
    for holder, (first, currency) in sorted(accounts.items()):
        yield f"{first} open {account(*holder)} {currency}\n  party: {_quoted(holder[2])}\n"
    yield from map(_transaction, entries(view, scheme))
    if accounts:
        after, balances = date.fromisoformat(max(span[1] for span in spans)) + timedelta(days=1), _balances(view)
        yield "\n"
        for holder, (_, currency) in sorted(accounts.items()):
            # Without a tolerance of its own, an assertion would pass when it is a penny out.
            yield f"{after} balance {account(*holder)} {to_major(balances[holder])} ~ 0.00 {currency}\n"


@lru_cache(maxsize=65536)
def account(scheme: str, book: str, party: str) -> str:
    return ":".join(["Assets", *(_part(name) for name in (scheme.capitalize(), book.capitalize(), party))])


def _part(name: str) -> str:
    """A name that Beancount would not take is spelt as nearly as it allows, with a hash to keep it distinct."""
    if _PLAIN.fullmatch(name):
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = [word[0].upper() + word[1:] for word in re.findall("[A-Za-z0-9]+", letters)]
    return "-".join([*(words or ["Party"]), blake2b(name.encode(), digest_size=6).hexdigest()])


def _transaction(recorded: Recorded) -> str:
    entry = recorded.entry
    narration = " ".join(
        filter(None, ("Reversal of" if entry.reverses else "", entry.measure, entry.scope, entry.period))
    )
    notes = {"ref": entry.ref, "recorded": recorded.recorded_at.isoformat(), "clause": entry.clause, "why": entry.why}
    lines = [
        f"\n{entry.date} * {_quoted(entry.payer)} {_quoted(narration)}",
        f"  entry: {recorded.seq}",
        *([f"  reverses: {entry.reverses}"] if entry.reverses else []),
        *(f"  {name}: {_quoted(text)}" for name, text in notes.items() if text),
        *(
            f"  {account(entry.scheme, entry.book, party)}  {to_major(sign * entry.amount_minor)} {entry.currency}"
            for party, sign in ((entry.payer, 1), (entry.payee, -1))
        ),
    ]
    return "\n".join(lines) + "\n"


def _balances(view: View) -> Counter[_Holder]:
    found: Counter[_Holder] = Counter()
    query = "SELECT scheme, book, payer, payee, SUM(amount_minor) FROM balances GROUP BY scheme, book, payer, payee"
    for scheme, book, payer, payee, total in view.tx.run(query):
        found[scheme, book, payer] += int(total)
        found[scheme, book, payee] -= int(total)
    return found


def _quoted(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'
