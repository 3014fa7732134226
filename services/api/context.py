"""What a route is given: the running service, and the caller."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from ledger.book import Ledger
from services.access.callers import Caller, Role
from services.access.tokens import identify
from services.api.routes.parameters import refuse_unknown
from services.metrics import Metrics
from services.workers.close_requests import Issued

_BEARER = HTTPBearer(auto_error=False, scheme_name="token", description="From `chargebook token create`.")


@dataclass
class Service:
    ledger: Ledger
    redis_url: str | None = None  # None where the process has no broker.
    issued: Issued = lambda documents: None
    faults: list[str] = field(default_factory=list)  # The supervisor adds a line for each worker that dies.

    def __post_init__(self) -> None:
        self.metrics = Metrics(self.ledger, self.redis_url)
        # Requests that wait for the write lock have threads of their own, so that they cannot hold up reads.
        self.writers = CapacityLimiter(4)


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Running = Annotated[Service, Depends(_service)]


def _holding(*roles: Role) -> Callable[..., Caller]:
    def caller(
        request: Request, service: Running, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
    ) -> Caller:
        if bearer is None or (found := identify(service.ledger, bearer.credentials)) is None:
            reason = "the token is unknown or revoked" if bearer else "send a token as Authorization: Bearer TOKEN"
            raise HTTPException(401, reason, {"WWW-Authenticate": "Bearer"})
        request.state.caller = found
        found.require(*roles)
        refuse_unknown(request)
        return found

    return caller


AnyCaller = Annotated[Caller, Depends(_holding(*Role))]
Operator = Annotated[Caller, Depends(_holding(Role.OPERATOR))]
OperatorOrFeed = Annotated[Caller, Depends(_holding(Role.OPERATOR, Role.FEED))]
OperatorOrParty = Annotated[Caller, Depends(_holding(Role.OPERATOR, Role.PARTY))]
