"""In-memory views of an application's enrolled people, ready for scoring."""

import threading
from collections.abc import Sequence
from typing import Self

import torch

from eegdl.login.decision import Refused, unknown_person
from eegdl.login.gallery.application import Application, Transaction
from eegdl.login.gallery.people import Member
from eegdl.login.gallery.self_check import Impostors
from eegdl.login.packing import from_bytes, unpack
from eegdl.login.recognizer import Candidates, Recognizer
from eegdl.scoring.templates import Template

_MAX_CACHED_CLAIMS = 64


class GallerySnapshot:
    """The people of an application at one revision.

    Templates are loaded on first use, through a transaction at the same revision. Those that
    ``previous`` has loaded are reused if they are still valid.
    """

    def __init__(
        self, transaction: Transaction, recognizer: Recognizer, previous: Self | None
    ) -> None:
        self.revision, self.recognizer = transaction.revision, recognizer
        # Everybody who has a template, even an outdated one.
        self.members = {each.name: each for each in transaction.people.everybody() if each.model}
        current = (each for each in self.members.values() if each.model == transaction.model)
        # In order of enrollment, which is also the order of a joint fit's columns.
        self.enrolled = sorted(current, key=lambda each: each.template_id or 0)
        comparisons = transaction.evidence.comparisons()
        self.impostors = Impostors.of(comparisons, recognizer.saved.target_fmr)
        self._templates: dict[int | None, Template] = {}
        self._claims: dict[int | None, Candidates] = {}
        self._all: Candidates | None = None
        self._lock = threading.RLock()
        if previous:
            kept = {each.template_id for each in self.enrolled}
            self._templates = {k: v for k, v in previous._templates.copy().items() if k in kept}
            self._claims = {k: v for k, v in previous._claims.copy().items() if k in kept}

    def require_enrolled(self, name: str) -> Member:
        """Return the named member, or raise ``Refused`` if they are unknown or outdated."""
        if not (member := self.members.get(name)):
            raise unknown_person()
        if member.model != self.recognizer.fingerprint:
            raise Refused(
                "other_model",
                "The template was made by another model, so it cannot be used.\n"
                "Re-enroll everybody who is listed as outdated.",
            )
        return member

    def claim_candidates(self, transaction: Transaction, member: Member) -> Candidates:
        """Prepare one person for verification. Recent claims are cached."""
        if self.recognizer.is_joint:
            return Candidates(self.all_candidates(transaction).model, [self.enrolled.index(member)])
        with self._lock:
            candidates = self._claims.pop(member.template_id, None)
            candidates = candidates or self.recognizer.candidates([self._read(transaction, member)])
            self._claims[member.template_id] = candidates
            if len(self._claims) > _MAX_CACHED_CLAIMS:
                del self._claims[next(iter(self._claims))]
            return candidates

    def all_candidates(self, transaction: Transaction) -> Candidates:
        """Prepare everybody for identification, in the order of ``enrolled``."""
        with self._lock:
            if self._all is None and self.recognizer.is_joint:
                self._all = self._jointly_fitted(transaction)
            elif self._all is None:
                read = {each.template_id: self._read(transaction, each) for each in self.enrolled}
                self._templates |= read
                self._all = self.recognizer.candidates([*read.values()])
            return self._all

    def _read(self, transaction: Transaction, member: Member) -> Template:
        return self._templates.get(member.template_id) or from_bytes(
            transaction.people.template(member.template_id), self.recognizer.device
        )

    def _jointly_fitted(self, transaction: Transaction) -> Candidates:
        if (fit := transaction.stored_fit()) is None:
            raise Refused(
                "not_ready",
                "This model is fitted on all enrolled people together, and there is no fit yet.\n"
                "Enroll another person, or enroll somebody again.",
            )
        model = self.recognizer.load_fit(from_bytes(fit, self.recognizer.device))
        return Candidates(model, list(range(len(self.enrolled))))


class SnapshotCache:
    """Cache an application's latest snapshot, and renew it after a change by any process."""

    def __init__(
        self, application: Application, trust: Sequence[str], device: torch.device
    ) -> None:
        self.application, self.trust, self.device = application, trust, device
        self._latest: GallerySnapshot | None = None
        self._lock = threading.Lock()

    def current(self) -> GallerySnapshot:
        """The snapshot at the application's latest revision."""
        with self.application.reading() as transaction:
            return self.at(transaction)

    def at(self, transaction: Transaction) -> GallerySnapshot:
        """The snapshot at the revision that ``transaction`` sees."""
        with self._lock:
            previous = self._latest
            if previous and previous.revision == transaction.revision:
                return previous
            if previous and previous.recognizer.fingerprint == transaction.model:
                recognizer = previous.recognizer
            else:
                saved = unpack(transaction.stored_model(), self.trust)
                recognizer = Recognizer(saved, transaction.model, self.device)
            snapshot = GallerySnapshot(transaction, recognizer, previous)
            if not previous or snapshot.revision > previous.revision:
                self._latest = snapshot
            return snapshot
