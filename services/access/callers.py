"""The roles, and what each may do."""

from enum import StrEnum
from typing import NamedTuple

from ledger.core.errors import Refused


class Role(StrEnum):
    OPERATOR = "operator"
    FEED = "feed"
    PARTY = "party"


class Forbidden(Refused):
    """The caller is known, and may not do this."""


class Caller(NamedTuple):
    name: str  # Its token's.
    role: Role
    party: str | None = None

    @property
    def sender(self) -> str:
        """As the journal records it. The prefix keeps a token from passing for the stream or a file."""
        return f"token:{self.name}"

    def require(self, *roles: Role) -> None:
        if self.role not in roles:
            raise Forbidden(f"this needs a token with the role {' or '.join(roles)}, not {self.role}")

    def narrow(self, party: str | None) -> str | None:
        """The party to filter by, given the one that was asked for. Only an operator gets None: all of them."""
        self.require(Role.OPERATOR, Role.PARTY)
        if self.role is Role.OPERATOR:
            return party
        if self.party is None or party not in (None, self.party):
            raise Forbidden(f"this token reads the data of {self.party} only")
        return self.party

    def sees(self, *parties: str) -> bool:
        """Whether it may read something that belongs to these parties."""
        return self.role is Role.OPERATOR or (self.role is Role.PARTY and self.party in parties)
