"""The seven operations of Haga 2020, table A.1, as REST routes, and those to run a login."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Request, Response

from eegdl.login import locks
from eegdl.login.enrollment import person_name
from eegdl.login.gallery.application import all_applications
from eegdl.login.gallery.audit import Entry
from eegdl.login.gallery.people import Job
from eegdl.login.gallery.self_check import SelfCheck
from eegdl.login.server.requests import SIGNAL_BODY, AdminCaller, AnyCaller, Upload, VerifyCaller
from eegdl.login.server.responses import Answer, Denied, Person, Refusal, Requirements, Saved, reply

router = APIRouter(
    prefix="/applications/{application}",
    responses={"4XX": {"model": Refusal}, 503: {"model": Refusal}},
    generate_unique_id_function=lambda route: route.name,
)
open_router = APIRouter(
    responses={503: {"model": Refusal}}, generate_unique_id_function=lambda route: route.name
)
# A name may have a slash in it.
_PERSON = "/people/{name:path}"


@open_router.get("/health", tags=["operate"])
def health(request: Request) -> dict[str, str]:
    """Answer with status 200 if the gallery can be read, and else with 503. Needs no token."""
    all_applications(request.app.state.service.database)
    return {"status": "ok"}


@router.post(f"{_PERSON}/verify", response_model=Answer, openapi_extra=SIGNAL_BODY, tags=["verify"])
def verify(caller: VerifyCaller, name: str, upload: Upload) -> Response:
    """Verify that a signal comes from this person. A match and a mismatch both have status 200."""
    with caller.service.request_slots:
        pending = caller.context.verifier.verify(name, *upload.parse())
    return reply(caller.context.verifier.finalize("verify", pending, caller.client))


@router.post("/identify", response_model=Answer, openapi_extra=SIGNAL_BODY, tags=["verify"])
def identify(caller: VerifyCaller, upload: Upload) -> Response:
    """Identify which enrolled person, if any, a signal comes from."""
    with caller.service.request_slots:
        pending = caller.context.verifier.identify(*upload.parse())
    return reply(caller.context.verifier.finalize("identify", pending, caller.client))


@router.get("", tags=["verify"])
def requirements(caller: AnyCaller) -> Requirements:
    """Get the channels, sampling rate and length that the application's model needs."""
    preprocessor = caller.context.snapshots.current().recognizer.preprocessor
    return Requirements(
        channels=list(preprocessor.channels),
        sfreq=preprocessor.input_spec.sfreq,
        window_seconds=preprocessor.window,
        n_runs=preprocessor.n_runs,
    )


@router.put(_PERSON, status_code=204, tags=["admin"])
def add_person(caller: AdminCaller, name: str, request: Request) -> None:
    """Add a person, if they are new. They can log in once they are enrolled."""
    # Allow a few bytes, because some clients send {} or null for an empty body.
    if int(request.headers.get("content-length", 0)) > len("null"):
        raise Denied("bad_request", "This route takes no body.\nPOST signals to /recordings.")
    caller.context.enrollment.add(name, caller.token)


@router.delete(_PERSON, status_code=204, tags=["admin"])
def remove_person(caller: AdminCaller, name: str) -> None:
    """Erase a person's template, recordings and jobs, and their name and scores in the log."""
    caller.context.enrollment.remove(name, caller.token)


@router.post(f"{_PERSON}/recordings", status_code=201, openapi_extra=SIGNAL_BODY, tags=["admin"])
def save_recording(caller: AdminCaller, name: str, upload: Upload) -> Saved:
    """Keep the model's features of a recording until the person's next enrollment."""
    saved = caller.context.enrollment.save(name, *upload.parse(), caller.token)
    return Saved(windows=saved.n_windows, flawed_windows=saved.n_left_out)


@router.post(f"{_PERSON}/enrollment", status_code=202, tags=["admin"])
def enroll_person(caller: AdminCaller, name: str, response: Response, add: bool = False) -> Job:
    """Start a job that makes a template from the person's saved recordings.

    Any earlier template stays in use until the job is done. With `add`, the job extends it.
    """
    (job,) = caller.context.enrollment.queue(name, caller.token, add)
    caller.service.submit(caller.context, [job])
    application = quote(caller.context.application.name, safe="")
    response.headers["Location"] = f"/applications/{application}/jobs/{job.id}"
    return job


@router.post("/enrollments", status_code=202, tags=["admin"])
def enroll_everybody(caller: AdminCaller) -> list[Job]:
    """Start a job for each person who has saved recordings."""
    jobs = caller.context.enrollment.queue(None, caller.token)
    caller.service.submit(caller.context, jobs)
    return jobs


@router.post(f"{_PERSON}/unlock", status_code=204, tags=["admin"])
def unlock_person(caller: AdminCaller, name: str) -> None:
    """Forget a person's failed attempts."""
    locks.unlock_person(caller.context.application, person_name(name), caller.token)


@router.post("/tokens/{number}/unlock", status_code=204, tags=["admin"])
def unlock_token(caller: AdminCaller, number: Annotated[int, Path(ge=1, lt=2**31)]) -> None:
    """Forget a token's failed identifications."""
    try:
        locks.unlock_token(caller.context.application, number)
    except locks.UnknownToken as error:
        raise Denied("not_found", str(error)) from error


@router.get("/self_check", tags=["admin"])
def self_check(caller: AdminCaller) -> SelfCheck:
    """Get the false match rate among the enrolled people, and whether the login is stopped."""
    with caller.context.application.reading() as transaction:
        return transaction.self_check_with_names()


@router.get("/jobs/{number}", tags=["admin"])
def job_status(caller: AdminCaller, number: Annotated[int, Path(ge=1, lt=2**31)]) -> Job:
    """Get the status of an enrollment job. Jobs survive a restart of the server."""
    with caller.context.application.reading() as transaction:
        job = transaction.jobs.get(number)
    if job is None:
        raise Denied("not_found", "There is no such job.\nA person's jobs are removed with them.")
    return job


@router.get("/people", tags=["admin"])
def list_people(caller: AdminCaller) -> list[Person]:
    """List the people. Each has the status `added`, `enrolled` or `outdated`."""
    with caller.context.application.reading() as transaction:
        pending, everybody = transaction.people.pending_windows(), transaction.people.everybody()
    return [
        Person(name=p.name, status=p.status(transaction.model), saved_windows=pending.get(p.id, 0))
        for p in everybody
    ]


@router.get("/audit", tags=["admin"])
def audit_log(
    caller: AdminCaller, last: Annotated[int, Query(ge=1, le=10_000)] = 100
) -> list[Entry]:
    """List the latest decisions and changes, oldest first."""
    with caller.context.application.reading() as transaction:
        return transaction.audit.last(last)
