"""Check a request's bearer token, and then read its signal. No other code reads a body."""

import asyncio
import io
import math
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from fastapi import Depends, Query, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import from_json
from starlette.requests import ClientDisconnect

from eegdl.errors import listing
from eegdl.login.decision import Refused
from eegdl.login.gallery.audit import bearer_of
from eegdl.login.login import ApplicationContext
from eegdl.login.server.responses import Denied
from eegdl.login.server.service import Service
from eegdl.login.signals import FileBytes, SignalInfo, as_array
from eegdl.login.verifier import Client

_CREDENTIALS = HTTPBearer(auto_error=False, description="A token from `eegdl token`.")
_JSON, _NPY = "application/json", "application/x-npy"
# Only formats that cannot refer to other files on the server, and are not compressed.
_FILES = {"application/x-edf": ".edf", "application/x-bdf": ".bdf", "text/csv": ".csv"}
# The token is checked before the body arrives, so this bounds how long a revoked token can work.
_BODY_TIMEOUT_SECONDS = 60.0


class Caller(NamedTuple):
    """An authenticated request: its token's id, and the application that the token belongs to."""

    service: Service
    context: ApplicationContext
    token: int

    @property
    def client(self) -> Client:
        return Client(self.token, self.service.limit)


class RequireRights:
    """A FastAPI dependency: require a token of the URL's application, with one of ``rights``."""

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


class _Signal(BaseModel):
    model_config = ConfigDict(extra="forbid", title="Signal")

    signal: Any = Field(
        description="Channels by time; or epochs, or a Cube-Code's runs, by channels by time.",
        json_schema_extra={"type": "array", "items": {"type": "array", "items": {}}},
    )
    sfreq: float | None = None
    channels: list[str] | None = None
    unit: str | None = None


_BINARY = {"schema": {"type": "string", "format": "binary"}}
_JSON_CONTENT = {_JSON: {"schema": _Signal.model_json_schema()}}
_CONTENT = _JSON_CONTENT | dict.fromkeys([_NPY, *_FILES], _BINARY)
SIGNAL_BODY = {"requestBody": {"required": True, "content": _CONTENT}}


@dataclass(frozen=True)
class Body:
    """A request body that is not parsed yet. ``info`` comes from the query string."""

    media_type: str
    content: bytes
    info: SignalInfo

    def parse(self) -> tuple[Any, SignalInfo]:
        """Parse the body, whose JSON fields override ``info``. It is slow: use a worker thread."""
        if self.media_type in _FILES:
            return FileBytes(self.content, _FILES[self.media_type]), self.info
        try:
            if self.media_type == _NPY:
                return _npy(self.content), self.info
            given = _Signal.model_validate(from_json(self.content))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))
            reason = f"{place}: {first['msg']}" if place else 'it is not {"signal": ...}'
            raise self._unreadable(reason) from error
        except Exception as error:  # NumPy's header parser raises many exception types.
            raise self._unreadable(str(error)) from error
        overrides = given.model_dump(exclude={"signal"}, exclude_none=True)
        # Convert to an array here: the reader would treat a string as a path on the server.
        return as_array(given.signal, (2, 3)), replace(self.info, **overrides)

    def _unreadable(self, reason: str) -> Refused:
        cause = f"The body is not a valid signal in {self.media_type} ({reason:.200})."
        return Refused("unreadable", f"{cause}\nSee /docs for the format.")


async def _body(
    request: Request,
    sfreq: Annotated[float | None, Query(description="Hz; arrays default to the model's")] = None,
    channels: Annotated[str | None, Query(description="Row names, separated by commas")] = None,
    unit: Annotated[str | None, Query(description="uV, the default, or mV or V")] = None,
) -> Body:
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type not in _CONTENT:
        raise Denied("media_type", f"Set the Content-Type to one of {listing(_CONTENT)}.")
    limit = request.app.state.service.max_bytes
    too_large = Denied("too_large", f"The body is over {limit:,} bytes.\nSend a shorter recording.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    content = bytearray()
    try:
        async with asyncio.timeout(_BODY_TIMEOUT_SECONDS):
            async for chunk in request.stream():
                content += chunk
                if len(content) > limit:
                    raise too_large
    except TimeoutError as error:
        message = f"The body took over {_BODY_TIMEOUT_SECONDS:g} s.\nRecord first, and then send."
        raise Denied("too_slow", message) from error
    except ClientDisconnect as error:
        raise Denied("unreadable", "The client disconnected during the upload.") from error
    return Body(media_type, bytes(content), SignalInfo(sfreq, channels, unit))


Upload = Annotated[Body, Depends(_body)]


def _npy(content: bytes) -> np.ndarray:
    """Parse an NPY file. ``np.load`` would allocate the size in its header without checking it."""
    file, npy = io.BytesIO(content), np.lib.format
    is_version_1 = npy.read_magic(file) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_version_1 else npy.read_array_header_2_0
    shape, is_fortran, dtype = read_header(file)
    if dtype.kind not in "fiu":
        raise ValueError("its values are not real numbers")
    values = np.frombuffer(content, dtype, math.prod(shape), file.tell())
    return values.reshape(shape, order="F" if is_fortran else "C")
