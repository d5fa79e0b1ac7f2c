"""Enroll and remove people. Slow work is done first, followed by one short write transaction."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from statistics import fmean
from typing import Any

import numpy as np
import torch

from eegdl.errors import InputError
from eegdl.login.decision import Refused, replay, unknown_person
from eegdl.login.enrollment_check import (
    EnrollmentReport,
    Others,
    check_enrollment,
    extended,
    owners_part,
)
from eegdl.login.gallery.application import Application, Transaction
from eegdl.login.gallery.people import Job
from eegdl.login.gallery.schema import valid_name
from eegdl.login.packing import from_bytes, to_bytes
from eegdl.login.recognizer import Embeddings, Recognizer
from eegdl.login.replays import Fingerprint
from eegdl.login.signals import SignalInfo
from eegdl.login.snapshot import SnapshotCache
from eegdl.scoring.templates import Template

# A visit counts by its windows up to this many, so that a long one does not drown out the others.
_FULL_VISIT = 30.0


def person_name(name: str) -> str:
    """Return a person's normalized name, or raise ``Refused`` if it is invalid."""
    try:
        return valid_name(name, "A person")
    except InputError as error:
        raise Refused("bad_name", str(error)) from error


class Enrollment:
    """Change who is enrolled in an application, directly or through background jobs.

    A ``token`` is the id of the requesting client's token, for the audit log.
    """

    def __init__(self, application: Application, snapshots: SnapshotCache) -> None:
        self.application, self.snapshots = application, snapshots
        # Joint fits run one at a time: of several concurrent fits, only one could be committed.
        self._fit_lock = threading.Lock()

    def enroll(
        self, name: str, signal: Any, info: SignalInfo, replace: bool, add: bool, force: bool
    ) -> EnrollmentReport:
        """Make a person's template from a signal, and store it. See ``Login.enroll``."""
        name = person_name(name)
        if add and replace:
            raise InputError("A recording either extends a template or replaces it.\nChoose one.")

        def check(transaction: Transaction) -> None:
            if not (replace or add) and transaction.people.has_template(name, transaction.model):
                raise Refused(
                    "already_enrolled",
                    f"{name} is already enrolled.\nTo enroll them again, add --replace, or "
                    "replace=True in Python. To add a visit, use --add or add=True.",
                )

        recognizer = self._enrolling_recognizer()
        with self.application.reading() as transaction:
            check(transaction)
            if add:
                self.snapshots.at(transaction).require_enrolled(name)
        embeddings = recognizer.embed(signal, info, "enrollment")
        recognizer.require_windows(embeddings.n_windows)
        sent = recognizer.replay_codes(embeddings, dense=add)

        def finish(transaction: Transaction, _: EnrollmentReport) -> None:
            check(transaction)
            if _is_replay(transaction, transaction.people.id_of(name), sent):
                raise replay()
            transaction.people.add_codes(transaction.people.add(name), "enrollment", sent.spaced)

        return self._enroll(recognizer, name, embeddings, add, finish, force)

    def remove(self, name: str, token: int | None = None) -> None:
        """Erase all of a person's data."""
        name = person_name(name)
        with self.application.reading() as transaction:
            _id_of(transaction, name)
            recognizer = self.snapshots.at(transaction).recognizer
        self._change(recognizer, name, None, lambda transaction: None, token=token)
        # Refreshing the snapshot drops the person's template from memory.
        self.snapshots.current()

    def add(self, name: str, token: int) -> None:
        """Add a person without a template. Does nothing if they already exist."""
        name = person_name(name)
        self._enrolling_recognizer()
        with self.application.writing() as transaction:
            if transaction.people.id_of(name) is None:
                transaction.audit.record("add", person=transaction.people.add(name), token=token)

    def save(self, name: str, signal: Any, info: SignalInfo, token: int) -> Embeddings:
        """Store a recording's embeddings until a job enrolls the person."""
        name, recognizer = person_name(name), self._enrolling_recognizer()
        embeddings = recognizer.embed(signal, info, "enrollment")
        tensors = {"embeddings": embeddings.values, "firsts": torch.tensor(embeddings.firsts)}
        tensors["unusualness"] = torch.tensor(embeddings.unusualness)
        sent = recognizer.replay_codes(embeddings)
        with self.application.writing() as transaction:
            _require_same_model(transaction, recognizer)
            if (person := transaction.people.id_of(name)) is None:
                raise Refused("unknown_person", "Nobody has this name.\nAdd them with PUT first.")
            # Only an addition is refused as a replay, and only the job knows whether this is one.
            tensors["is_replay"] = torch.tensor(_is_replay(transaction, person, sent))
            transaction.people.add_recording(person, embeddings.n_windows, to_bytes(tensors))
            transaction.people.add_codes(person, "enrollment", sent.spaced)
            transaction.audit.record("save", person=person, token=token)
        return embeddings

    def queue(self, name: str | None, token: int, add: bool = False) -> list[Job]:
        """Queue a job for one person, or for everybody who has saved recordings.

        With ``add``, a job extends the person's template instead of replacing it.
        """
        recognizer = self._enrolling_recognizer()
        with self.application.writing() as transaction:
            pending = transaction.people.pending_windows()
            if name is not None:
                name = person_name(name)
                person = _id_of(transaction, name)
                if person not in pending:
                    message = "No signal is saved for this person.\nPOST one to their /recordings."
                    raise Refused("too_short", message)
                pending = {person: pending[person]}
                recognizer.require_windows(pending[person])
                if add and not transaction.people.has_template(name, transaction.model):
                    raise unknown_person()
            for person in pending:
                transaction.audit.record("queue", person=person, token=token)
            return [transaction.jobs.add(person, add) for person in sorted(pending)]

    def run(self, job: Job) -> None:
        """Enroll a person from their saved recordings, unless the job is finished or deleted.

        One transaction stores the template, deletes the recordings and marks the job as done.
        """
        with self.application.writing() as transaction:
            if not transaction.jobs.mark(job.id, "running"):
                return
        with self.application.reading() as transaction:
            recognizer = self.snapshots.at(transaction).recognizer
            person = _id_of(transaction, job.person)
            recordings = transaction.people.recordings(person)
            n_windows = transaction.people.pending_windows().get(person, 0)
            adds = transaction.jobs.adds(job.id)
        recognizer.require_windows(n_windows)
        parts = [from_bytes(each, recognizer.device) for each in recordings.values()]
        embeddings = _joined(parts, n_windows)

        def finish(transaction: Transaction, report: EnrollmentReport) -> None:
            is_complete = transaction.people.drop_recordings([*recordings]) == len(recordings)
            message = " ".join(report.warnings)
            if not (is_complete and transaction.jobs.mark(job.id, "done", message)):
                raise InputError("Another job has used these recordings.\nSave new ones.")

        try:
            if adds and any(each.get("is_replay", False) for each in parts):
                raise replay()
            self._enroll(recognizer, job.person, embeddings, adds, finish)
        except Refused as refusal:
            # Drop the refused recordings, or the next job would use them.
            if refusal.cause in ("mismatch", "duplicate", "replay"):
                with self.application.writing() as transaction:
                    transaction.people.drop_recordings([*recordings])
            raise

    def _enroll(
        self,
        recognizer: Recognizer,
        name: str,
        embeddings: Embeddings,
        adds: bool,
        before: Callable[[Transaction, EnrollmentReport], None],
        force: bool = False,
    ) -> EnrollmentReport:
        """Make and check a template, and store it with its evidence. See ``_change``."""
        template = recognizer.template_of(embeddings.values)
        weight, earlier = min(embeddings.n_windows, _FULL_VISIT), None
        with self.application.reading() as transaction:
            _require_same_model(transaction, recognizer)
            others = Others.at(snapshot := self.snapshots.at(transaction), transaction)
            if adds:
                earlier = snapshot.require_enrolled(name)
                stored = transaction.people.template(earlier.template_id)
                earlier_weight = transaction.evidence.weight(earlier.id) or _FULL_VISIT
        report, comparisons = check_enrollment(name, embeddings, template, others, adds and force)
        if earlier:
            visit = embeddings if force else owners_part(name, embeddings, others)
            weight = min(visit.n_windows, _FULL_VISIT)
            share, weight = weight / (weight + earlier_weight), weight + earlier_weight
            old = from_bytes(stored, recognizer.device)
            template = extended(old, visit, share, others)
        elif report.matches and not force:
            raise Refused(
                "duplicate",
                "The recording would be accepted as somebody who is already enrolled.\nIf it is "
                "theirs, use their name with --add. If you know that this is another person, add "
                "--force, or force=True in Python.",
            )

        def record(transaction: Transaction) -> None:
            before(transaction, report)
            if earlier and earlier not in transaction.people.everybody():
                raise Refused("not_ready", "The template has just been changed.\nTry again.")
            person, evidence = transaction.people.add(name), transaction.evidence
            evidence.record_enrollment(person, weight, embeddings.unusualness, comparisons)

        self._change(recognizer, name, template, record)
        return report

    def _enrolling_recognizer(self) -> Recognizer:
        recognizer = self.snapshots.current().recognizer
        recognizer.require_can_enroll()
        return recognizer

    def _change(
        self,
        recognizer: Recognizer,
        name: str,
        template: Template | None,
        before: Callable[[Transaction], None],
        token: int | None = None,
    ) -> None:
        """Store ``template``, or erase the person if it is ``None``.

        ``before`` is called first, in the same transaction.
        """
        stored = None if template is None else to_bytes(template)
        with self._fit_lock if recognizer.is_joint else nullcontext():
            while True:
                revision, fit = self._joint_fit(recognizer, name, template)
                with self.application.writing() as transaction:
                    _require_same_model(transaction, recognizer)
                    if revision not in (None, transaction.revision):
                        continue
                    before(transaction)
                    if stored is None:
                        transaction.people.erase(_id_of(transaction, name))
                        transaction.audit.record("remove", token=token)
                    else:
                        person = transaction.people.add(name)
                        transaction.people.set_template(person, transaction.model, stored)
                        transaction.audit.record("enroll", person=person)
                    transaction.revise(fit)
                    transaction.check_again(recognizer.saved.target_fmr)
                break
        self.application.database.wipe_deleted(wait=template is None)

    def _joint_fit(
        self, recognizer: Recognizer, name: str, template: Template | None
    ) -> tuple[int | None, bytes | None]:
        """Refit a joint model with the change applied. Returns the revision read, and the fit."""
        if not recognizer.is_joint:
            return None, None
        with self.application.reading() as transaction:
            _require_same_model(transaction, recognizer)
            snapshot = self.snapshots.at(transaction)
            others = [each for each in snapshot.enrolled if each.name != name]
            stored = [transaction.people.template(each.template_id) for each in others]
        try:
            templates = [from_bytes(each, recognizer.device) for each in stored]
            templates += [] if template is None else [template]
            return snapshot.revision, to_bytes(recognizer.fit(templates)) if templates else None
        except InputError:
            # A failed fit must not block the first enrollment, or any removal.
            if template is not None and others:
                raise
            return snapshot.revision, None


def _joined(parts: list[Template], n_windows: int) -> Embeddings:
    """Join the recordings that ``save`` has stored. Those of earlier releases lack some keys."""
    values = torch.cat([each["embeddings"] for each in parts])
    windows = torch.arange(len(values)) * n_windows // len(values)
    unusualness = fmean(float(each.get("unusualness", 0)) for each in parts)
    starts = np.cumsum([0, *(len(each["embeddings"]) for each in parts[:-1])])
    firsts = [
        int(windows[start] + first)
        for start, each in zip(starts, parts, strict=True)
        for first in each.get("firsts", [0])
    ]
    return Embeddings(values, windows, 0, (), unusualness, firsts)


def _is_replay(transaction: Transaction, person: int | None, sent: Fingerprint) -> bool:
    if person is None or not transaction.refuse_replays:
        return False
    return sent.is_in(transaction.people.all_codes(person))


def _id_of(transaction: Transaction, name: str) -> int:
    if (person := transaction.people.id_of(name)) is None:
        raise unknown_person()
    return person


def _require_same_model(transaction: Transaction, recognizer: Recognizer) -> None:
    if transaction.model != recognizer.fingerprint:
        raise Refused("other_model", "The application's model has just been replaced.\nTry again.")
