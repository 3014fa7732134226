"""API tokens. Only a hash is stored; a token has 256 random bits, so a slow hash would add nothing."""

import re
import secrets
from collections.abc import Sequence
from hashlib import sha256
from itertools import count

from pydantic import TypeAdapter, ValidationError
from sqlmodel import col, select

from events.fields import Name
from events.parsing import unknown
from ledger.book import Ledger
from ledger.core.errors import NotFound, Refused
from ledger.store.journal import recorded
from ledger.store.service import TokenRow
from services.access.callers import Caller, Role


def create(ledger: Ledger, role: Role, party: str | None = None, name: str | None = None) -> tuple[str, Caller]:
    """The token, which cannot be shown again, and the caller that it stands for."""
    if (role is Role.PARTY) != (party is not None):
        raise Refused("a party token needs its party" if party is None else f"the role {role} takes no party")
    if name is not None and not re.fullmatch(r"[A-Za-z0-9][\w.@-]{0,63}", name, re.ASCII):
        raise Refused("a token's name is up to 64 letters, digits and . _ @ -, starting with a letter or digit")
    party, token = None if party is None else _party_id(party), f"cb_{secrets.token_urlsafe(32)}"
    with ledger.database.write() as tx:
        taken = {each for (each,) in tx.run("SELECT name FROM tokens")}
        if name in taken:
            raise Refused(f"a token has had the name {name}; names are not used twice, as the journal records them")
        name = name or next(each for n in count(1) if (each := f"{role}-{n}") not in taken)
        tx.insert(TokenRow, [(name, role.value, party, _hash(token), recorded(ledger.now()), None)])
    return token, Caller(name, role, party)


def identify(ledger: Ledger, token: str) -> Caller | None:
    """None for a token that is unknown or revoked. Nothing is cached, so a revocation holds at once."""
    query = "SELECT name, role, party FROM tokens WHERE hash = ? AND revoked_at IS NULL"
    rows = ledger.database.ask(query, _hash(token))
    return next((Caller(name, Role(role), party) for name, role, party in rows), None)


def tokens(ledger: Ledger) -> Sequence[TokenRow]:
    with ledger.database.read() as tx:
        return tx.all(select(TokenRow).order_by(col(TokenRow.created_at), col(TokenRow.name)))


def revoke(ledger: Ledger, name: str) -> None:
    with ledger.database.write() as tx:
        if name not in (names := [each for (each,) in tx.run("SELECT name FROM tokens")]):
            raise NotFound(unknown("token", name, names))
        tx.run("UPDATE tokens SET revoked_at = ? WHERE name = ? AND revoked_at IS NULL", recorded(ledger.now()), name)


def _hash(token: str) -> str:
    return sha256(token.encode("utf-8", "backslashreplace")).hexdigest()


def _party_id(text: str) -> str:
    try:
        return TypeAdapter[str](Name).validate_python(text)
    except ValidationError:
        raise Refused("a party's id is one line of 1 to 100 characters") from None
