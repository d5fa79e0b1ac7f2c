"""Changes to who is enrolled. The slow work comes first, and then one short transaction."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import torch

from eegdl.errors import InputError
from eegdl.gallery.application import Application, Ledger
from eegdl.gallery.jobs import Job
from eegdl.gallery.names import valid_name
from eegdl.login.decision import Refused, unknown_person
from eegdl.login.packing import from_bytes, to_bytes
from eegdl.login.recognizer import Embeddings, Recognizer
from eegdl.login.roster import Rosters
from eegdl.login.signals import Description
from eegdl.scoring.templates import Template


def person_name(name: str) -> str:
    try:
        return valid_name(name, "A person")
    except InputError as error:
        raise Refused("bad_name", str(error)) from error


class Enrollment:
    """``token`` is always the id of the client that asks, for the log."""

    def __init__(self, application: Application, rosters: Rosters) -> None:
        self.application, self.rosters = application, rosters
        # Joint fits that overlap would all but one have to be done again.
        self._one_fit = threading.Lock()

    def enroll(self, name: str, signal: Any, said: Description, replace: bool) -> Embeddings:
        name = person_name(name)

        def check(ledger: Ledger) -> None:
            if not replace and ledger.people.has_template(name, ledger.model):
                raise Refused(
                    "already_enrolled",
                    f"{name} is already enrolled.\nTo enroll them anew, add --replace, or "
                    "replace=True in Python.",
                )

        recognizer = self._enrolling()
        with self.application.reading() as ledger:
            check(ledger)
        embeddings = recognizer.embed(signal, said)
        recognizer.require_windows(embeddings.n_windows)
        self._change(recognizer, name, recognizer.template_of(embeddings.values), check)
        return embeddings

    def remove(self, name: str, token: int | None = None) -> None:
        name = person_name(name)
        with self.application.reading() as ledger:
            _id_of(ledger, name)
            recognizer = self.rosters.at(ledger).recognizer
        self._change(recognizer, name, None, lambda ledger: None, token)
        # This drops their template from memory.
        with self.application.reading() as ledger:
            self.rosters.at(ledger)

    def add(self, name: str, token: int) -> None:
        """A person with no template yet, unless they are there already."""
        name = person_name(name)
        self._enrolling()
        with self.application.writing() as ledger:
            if ledger.people.id_of(name) is None:
                ledger.audit.record("add", person=ledger.people.add(name), token=token)

    def save(self, name: str, signal: Any, said: Description, token: int) -> Embeddings:
        """Keep a recording's embeddings until a job enrolls the person."""
        name, recognizer = person_name(name), self._enrolling()
        embeddings = recognizer.embed(signal, said)
        stored = to_bytes({"embeddings": embeddings.values})
        with self.application.writing() as ledger:
            _require_same_model(ledger, recognizer)
            if (person := ledger.people.id_of(name)) is None:
                raise Refused("unknown_person", "Nobody has this name.\nAdd them with PUT first.")
            ledger.people.add_recording(person, embeddings.n_windows, stored)
            ledger.audit.record("save", person=person, token=token)
        return embeddings

    def queue(self, name: str | None, token: int) -> list[Job]:
        """A job for this person, or for each one who has recordings."""
        recognizer = self._enrolling()
        with self.application.writing() as ledger:
            waiting = ledger.people.waiting_windows()
            if name is not None:
                person = _id_of(ledger, person_name(name))
                if person not in waiting:
                    raise Refused(
                        "too_short", "No signal is saved for them.\nPOST one to their /recordings."
                    )
                waiting = {person: waiting[person]}
                recognizer.require_windows(waiting[person])
            for person in waiting:
                ledger.audit.record("queue", person=person, token=token)
            return [ledger.jobs.add(person) for person in sorted(waiting)]

    def run(self, job: Job) -> None:
        """The job is done in the transaction that stores its template and drops its recordings."""
        with self.application.writing() as ledger:
            if not ledger.jobs.mark(job.id, "running"):
                return
        with self.application.reading() as ledger:
            recognizer, person = self.rosters.at(ledger).recognizer, _id_of(ledger, job.person)
            recordings = ledger.people.recordings(person)
            n_windows = ledger.people.waiting_windows().get(person, 0)
        recognizer.require_windows(n_windows)
        parts = [from_bytes(each, recognizer.device)["embeddings"] for each in recordings.values()]

        def finish(ledger: Ledger) -> None:
            n_dropped = ledger.people.drop_recordings([*recordings])
            if n_dropped < len(recordings) or not ledger.jobs.mark(job.id, "done"):
                raise InputError("Another job has used these recordings.\nSave new ones.")

        self._change(recognizer, job.person, recognizer.template_of(torch.cat(parts)), finish)

    def _enrolling(self) -> Recognizer:
        with self.application.reading() as ledger:
            recognizer = self.rosters.at(ledger).recognizer
        recognizer.require_enrolling()
        return recognizer

    def _change(
        self,
        recognizer: Recognizer,
        name: str,
        template: Template | None,
        first: Callable[[Ledger], None],
        token: int | None = None,
    ) -> None:
        """Store ``template`` or, with none, erase the person. ``first`` shares the transaction."""
        stored = None if template is None else to_bytes(template)
        turn: AbstractContextManager[Any] = self._one_fit if recognizer.is_joint else nullcontext()
        with turn:
            while True:
                revision, fit = self._joint_fit(recognizer, name, template)
                with self.application.writing() as ledger:
                    _require_same_model(ledger, recognizer)
                    if revision not in (None, ledger.revision):
                        continue
                    first(ledger)
                    if stored is None:
                        ledger.people.erase(_id_of(ledger, name))
                        ledger.audit.record("remove", token=token)
                    else:
                        person = ledger.people.add(name)
                        ledger.people.set_template(person, ledger.model, stored)
                        ledger.audit.record("enroll", person=person)
                    ledger.revise(fit)
                break
        self.application.database.wipe_deleted(patiently=template is None)

    def _joint_fit(
        self, recognizer: Recognizer, name: str, template: Template | None
    ) -> tuple[int | None, bytes | None]:
        """The revision that it builds on, and the fit of everybody after the change."""
        if not recognizer.is_joint:
            return None, None
        with self.application.reading() as ledger:
            _require_same_model(ledger, recognizer)
            roster = self.rosters.at(ledger)
            others = [each for each in roster.enrolled if each.name != name]
            stored = [ledger.people.template(each.template_id) for each in others]
        try:
            templates = [from_bytes(each, recognizer.device) for each in stored]
            templates += [] if template is None else [template]
            return roster.revision, to_bytes(recognizer.fit(templates)) if templates else None
        except InputError:
            # The first person must be able to enroll, and anybody to leave.
            if template is not None and others:
                raise
            return roster.revision, None


def _id_of(ledger: Ledger, name: str) -> int:
    if (person := ledger.people.id_of(name)) is None:
        raise unknown_person()
    return person


def _require_same_model(ledger: Ledger, recognizer: Recognizer) -> None:
    if ledger.model != recognizer.fingerprint:
        raise Refused("other_model", "The application has just got another model.\nTry again.")
