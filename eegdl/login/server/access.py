"""Authenticate requests by their bearer token, and check the token's rights."""

from typing import Annotated, NamedTuple

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from eegdl.login.context import ApplicationContext
from eegdl.login.gallery.tokens import bearer_of
from eegdl.login.server.responses import Denied
from eegdl.login.server.service import Service
from eegdl.login.verifier import Client

_CREDENTIALS = HTTPBearer(auto_error=False, description="A token from `eegdl token`.")


class Caller(NamedTuple):
    """An authenticated request.

    Attributes
    ----------
    service
        The server's shared state.
    context
        The application that the token belongs to.
    token
        Id of the token.
    """

    service: Service
    context: ApplicationContext
    token: int

    @property
    def client(self) -> Client:
        return Client(self.token, self.service.limit)


class RequireRights:
    """A FastAPI dependency that requires a token of the application in the URL.

    Parameters
    ----------
    *rights
        The token must have at least one of these.
    """

    def __init__(self, *rights: str) -> None:
        self.rights = rights

    def __call__(
        self,
        request: Request,
        application: str,
        credentials: Annotated[HTTPAuthorizationCredentials | None, Depends(_CREDENTIALS)],
    ) -> Caller:
        service: Service = request.app.state.service
        if not (credentials and (bearer := bearer_of(service.database, credentials.credentials))):
            # A valid token is never held up, since behind a proxy all clients share an address.
            address = request.client.host if request.client else ""
            if credentials and (seconds := service.wrong_tokens.count(address)):
                message = "Too many wrong tokens have come from this address.\nCorrect the token."
                raise Denied("locked", message, seconds)
            message = "The token is missing, wrong or revoked.\nSend Authorization: Bearer TOKEN."
            raise Denied("unauthorized", message)
        # The response must not reveal whether the application exists.
        if bearer.application != application:
            message = "The token belongs to another application.\nUse a token of this one."
            raise Denied("forbidden", message)
        if not set(self.rights) & set(bearer.rights):
            right = self.rights[0]
            message = f"The token lacks the right '{right}'.\nMake one with: eegdl token {right}"
            raise Denied("forbidden", message)
        return Caller(service, service.context(bearer.application), bearer.token)


AdminCaller = Annotated[Caller, Depends(RequireRights("admin"))]
VerifyCaller = Annotated[Caller, Depends(RequireRights("verify"))]
AnyCaller = Annotated[Caller, Depends(RequireRights("verify", "admin"))]
