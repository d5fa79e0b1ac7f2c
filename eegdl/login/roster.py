"""Who is enrolled at one revision of an application, ready to be scored against."""

import threading
from collections.abc import Sequence

import torch

from eegdl.gallery.application import Ledger
from eegdl.gallery.people import Member
from eegdl.login.decision import Refused, unknown_person
from eegdl.login.packing import from_bytes, unpack
from eegdl.login.recognizer import Lineup, Recognizer
from eegdl.scoring.templates import Template

_MOST_LINEUPS = 64


class Roster:
    """Templates are read when they are first needed, from a ledger of the same revision."""

    def __init__(self, ledger: Ledger, recognizer: Recognizer, earlier: "Roster | None") -> None:
        self.revision, self.recognizer = ledger.revision, recognizer
        self.members = {each.name: each for each in ledger.people.everybody() if each.model}
        current = (each for each in self.members.values() if each.model == ledger.model)
        # A joint fit has its people in this order, with the latest to enroll last.
        self.enrolled = sorted(current, key=lambda each: each.template_id or 0)
        self._templates: dict[int | None, Template] = {}
        self._alone: dict[int | None, Lineup] = {}
        self._together: Lineup | None = None
        self._lock = threading.RLock()
        if earlier:
            kept = {each.template_id for each in self.enrolled}
            self._templates = {k: v for k, v in earlier._templates.copy().items() if k in kept}
            self._alone = {k: v for k, v in earlier._alone.copy().items() if k in kept}

    def claimed(self, name: str) -> Member:
        if not (member := self.members.get(name)):
            raise unknown_person()
        if member.model != self.recognizer.fingerprint:
            raise Refused(
                "other_model",
                "The template was made by another model, and is never compared.\n"
                "Enroll everybody again who is listed as outdated.",
            )
        return member

    def alone(self, ledger: Ledger, member: Member) -> Lineup:
        if self.recognizer.is_joint:
            return Lineup(self.together(ledger).model, [self.enrolled.index(member)])
        with self._lock:
            lineup = self._alone.pop(member.template_id, None)
            lineup = lineup or self.recognizer.lineup([self._read(ledger, member)])
            self._alone[member.template_id] = lineup
            if len(self._alone) > _MOST_LINEUPS:
                del self._alone[next(iter(self._alone))]
            return lineup

    def together(self, ledger: Ledger) -> Lineup:
        """Its columns are ``enrolled``."""
        with self._lock:
            if self._together is None and self.recognizer.is_joint:
                self._together = self._jointly_fitted(ledger)
            elif self._together is None:
                read = {each.template_id: self._read(ledger, each) for each in self.enrolled}
                self._templates |= read
                self._together = self.recognizer.lineup([*read.values()])
            return self._together

    def _read(self, ledger: Ledger, member: Member) -> Template:
        return self._templates.get(member.template_id) or from_bytes(
            ledger.people.template(member.template_id), self.recognizer.device
        )

    def _jointly_fitted(self, ledger: Ledger) -> Lineup:
        if (fit := ledger.stored_fit()) is None:
            raise Refused(
                "not_ready",
                "This model is fitted on all enrolled people together, and has no such fit.\n"
                "Enroll one more, or somebody anew.",
            )
        model = self.recognizer.fitted(from_bytes(fit, self.recognizer.device))
        return Lineup(model, list(range(len(self.enrolled))))


class Rosters:
    """Follows the changes that any thread or process makes to an application."""

    def __init__(self, trust: Sequence[str], device: torch.device) -> None:
        self.trust, self.device = trust, device
        self._latest: Roster | None = None
        self._lock = threading.Lock()

    def at(self, ledger: Ledger) -> Roster:
        with self._lock:
            earlier = self._latest
            if earlier and earlier.revision == ledger.revision:
                return earlier
            if earlier and earlier.recognizer.fingerprint == ledger.model:
                recognizer = earlier.recognizer
            else:
                saved = unpack(ledger.stored_model(), self.trust)
                recognizer = Recognizer(saved, ledger.model, self.device)
            roster = Roster(ledger, recognizer, earlier)
            if not earlier or roster.revision > earlier.revision:
                self._latest = roster
            return roster
