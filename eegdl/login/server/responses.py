"""Response bodies and error handling. Only the administrators' audit log reveals scores."""

import math
from typing import Literal

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from eegdl.errors import InputError
from eegdl.login.decision import Decision, Refused
from eegdl.progress import note

_STATUS_OF = {
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "unknown_person": 404,
    "too_slow": 408,
    "other_model": 409,
    "not_ready": 409,
    "cannot_enroll": 409,
    "mismatch": 409,
    "duplicate": 409,
    "untrusted": 409,
    "too_large": 413,
    "media_type": 415,
    "locked": 429,
    "unavailable": 503,
}
_UNPROCESSABLE = 422


class Answer(BaseModel):
    """A decision. Grant access only if `accepted` is true. `person` is null for nobody."""

    accepted: bool
    person: str | None
    cause: str | None
    message: str


class Refusal(BaseModel):
    """The body of every error."""

    accepted: Literal[False] = False
    cause: str
    message: str


class Requirements(BaseModel):
    """What the model needs of a signal: channels, rate in Hz, window length and number of runs."""

    channels: list[str]
    sfreq: float
    window_seconds: float
    n_runs: int


class Person(BaseModel):
    """A person in the application.

    `status` is `outdated` if an earlier model made their template. `saved_windows` counts the
    windows that are saved for their next enrollment.
    """

    name: str
    status: str
    saved_windows: int


class Saved(BaseModel):
    """The number of windows that were saved, and of flawed windows that were left out."""

    windows: int
    flawed_windows: int


class Denied(Exception):
    """A refusal by the HTTP layer. ``cause`` selects the status, and ``retry_after`` is seconds."""

    def __init__(self, cause: str, message: str, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.cause, self.retry_after = cause, retry_after


def reply(decision: Decision) -> JSONResponse:
    """An ``Answer`` with status 200 for a match or a mismatch, and a ``Refusal`` otherwise."""
    if decision.is_error:
        return _refusal(str(decision.cause), decision.message, decision.retry_after)
    return JSONResponse({name: getattr(decision, name) for name in Answer.model_fields})


async def handle_error(request: Request, error: Exception) -> JSONResponse:
    """Turn one of ``HANDLED_ERRORS`` into a ``Refusal`` with the matching HTTP status."""
    if isinstance(error, Refused | Denied):
        return _refusal(error.cause, str(error), getattr(error, "retry_after", None))
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return _refusal("bad_request", f"{first['loc'][-1]} is not valid: {first['msg']}.")
    if isinstance(error, HTTPException):
        body = Refusal(cause="not_found", message=f"{error.detail}.\nThe routes are under /docs.")
        return JSONResponse(body.model_dump(), error.status_code, error.headers)
    # The message may name the database, so it is printed here and not sent to the client.
    note(str(error))
    return _refusal("unavailable", "The gallery cannot be used.\nThe server has printed why.")


HANDLED_ERRORS = (InputError, Denied, RequestValidationError, HTTPException)


def _refusal(cause: str, message: str, retry_after: float | None = None) -> JSONResponse:
    headers = {"WWW-Authenticate": "Bearer"} if cause == "unauthorized" else {}
    if retry_after:
        headers["Retry-After"] = str(math.ceil(retry_after))
    body = Refusal(cause=cause, message=message).model_dump()
    return JSONResponse(body, _STATUS_OF.get(cause, _UNPROCESSABLE), headers)
