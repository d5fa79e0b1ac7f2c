"""The seven operations of Haga 2020, table A.1, in REST form, and four that only look."""

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Request, Response

from eegdl.gallery.audit import Entry
from eegdl.gallery.jobs import Job
from eegdl.server.access import Admin, Anybody, Verifier
from eegdl.server.answers import Answer, Denied, Person, Refusal, Requirements, Saved, answer
from eegdl.server.uploads import SIGNAL_BODY, Upload

router = APIRouter(
    prefix="/applications/{application}",
    responses={"4XX": {"model": Refusal}, 503: {"model": Refusal}},
    generate_unique_id_function=lambda route: route.name,
)
# A name may have a slash in it.
_PERSON = "/people/{name:path}"


@router.post(f"{_PERSON}/verify", response_model=Answer, openapi_extra=SIGNAL_BODY, tags=["verify"])
def verify(caller: Verifier, name: str, upload: Upload) -> Response:
    """Is this signal this person's? A match and a mismatch both have status 200."""
    with caller.service.turn:
        verdict = caller.desk.judge.verify(name, *upload.parsed())
    return answer(caller.desk.judge.logged("verify", verdict, caller.client))


@router.post("/identify", response_model=Answer, openapi_extra=SIGNAL_BODY, tags=["verify"])
def identify(caller: Verifier, upload: Upload) -> Response:
    """Whose is this signal, if anybody's?"""
    with caller.service.turn:
        verdict = caller.desk.judge.identify(*upload.parsed())
    return answer(caller.desk.judge.logged("identify", verdict, caller.client))


@router.get("", tags=["verify"])
def requirements(caller: Anybody) -> Requirements:
    """What the application's model needs of a signal."""
    with caller.desk.application.reading() as ledger:
        intake = caller.desk.rosters.at(ledger).recognizer.intake
    return Requirements(
        channels=list(intake.channels),
        sfreq=intake.layout.sfreq,
        window_seconds=intake.window,
        n_runs=intake.n_runs,
    )


@router.put(_PERSON, status_code=204, tags=["admin"])
def add_person(caller: Admin, name: str, request: Request) -> None:
    """Add a person, if they are new. They can log in once they are enrolled."""
    # The margin is for clients that send an empty JSON object.
    if int(request.headers.get("content-length", 0)) > len("null"):
        raise Denied("bad_request", "This route takes no body.\nPOST signals to /recordings.")
    caller.desk.enrollment.add(name, caller.token)


@router.delete(_PERSON, status_code=204, tags=["admin"])
def remove_person(caller: Admin, name: str) -> None:
    """Erase a person's template, recordings and jobs, and their name and scores in the log."""
    caller.desk.enrollment.remove(name, caller.token)


@router.post(f"{_PERSON}/recordings", status_code=201, openapi_extra=SIGNAL_BODY, tags=["admin"])
def save_recording(caller: Admin, name: str, upload: Upload) -> Saved:
    """Keep the model's features of a recording until the person's next enrollment."""
    saved = caller.desk.enrollment.save(name, *upload.parsed(), caller.token)
    return Saved(windows=saved.n_windows, flawed_windows=saved.n_left_out)


@router.post(f"{_PERSON}/enrollment", status_code=202, tags=["admin"])
def enroll_person(caller: Admin, name: str, response: Response) -> Job:
    """Make a template of the saved recordings. Any earlier one answers until the job is done."""
    (job,) = caller.desk.enrollment.queue(name, caller.token)
    caller.service.submit(caller.desk, [job])
    application = quote(caller.desk.application.name, safe="")
    response.headers["Location"] = f"/applications/{application}/jobs/{job.id}"
    return job


@router.post("/enrollments", status_code=202, tags=["admin"])
def enroll_everybody(caller: Admin) -> list[Job]:
    """Start a job for each person who has saved recordings."""
    jobs = caller.desk.enrollment.queue(None, caller.token)
    caller.service.submit(caller.desk, jobs)
    return jobs


@router.get("/jobs/{number}", tags=["admin"])
def job_status(caller: Admin, number: Annotated[int, Path(ge=1, lt=2**31)]) -> Job:
    """Jobs outlast a restart of the server."""
    with caller.desk.application.reading() as ledger:
        job = ledger.jobs.get(number)
    if job is None:
        raise Denied("not_found", "There is no such job.\nRemoving a person removes theirs.")
    return job


@router.get("/people", tags=["admin"])
def list_people(caller: Admin) -> list[Person]:
    """Each one is `added`, `enrolled` or `outdated`."""
    with caller.desk.application.reading() as ledger:
        waiting, everybody = ledger.people.waiting_windows(), ledger.people.everybody()
    return [
        Person(name=p.name, status=p.status(ledger.model), saved_windows=waiting.get(p.id, 0))
        for p in everybody
    ]


@router.get("/audit", tags=["admin"])
def audit_log(caller: Admin, last: Annotated[int, Query(ge=1, le=10_000)] = 100) -> list[Entry]:
    """The latest decisions and changes, oldest first."""
    with caller.desk.application.reading() as ledger:
        return ledger.audit.last(last)
