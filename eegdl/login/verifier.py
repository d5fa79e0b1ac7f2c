"""Verification and identification: score, decide, and log the decision."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import torch

from eegdl.login.decision import Cause, Decision, Refused, unknown_person
from eegdl.login.enrollment import person_name
from eegdl.login.gallery.application import Application
from eegdl.login.gallery.audit import AuditLog, Limit
from eegdl.login.gallery.people import Member
from eegdl.login.recognizer import Candidates, Embeddings, Recognizer
from eegdl.login.signals import SignalInfo
from eegdl.login.snapshot import SnapshotCache


class Client(NamedTuple):
    """An HTTP client, whose failed attempts are rate-limited.

    Attributes
    ----------
    token
        Id of the client's token.
    limit
        The limit on failed attempts.
    """

    token: int
    limit: Limit


class PendingDecision(NamedTuple):
    """A decision that has not been through ``Verifier.finalize`` yet.

    Attributes
    ----------
    decision
        The provisional decision.
    member
        The claimed or identified person, if they are in the gallery.
    """

    decision: Decision
    member: Member | None


class Verifier:
    """Verify and identify in two steps: score the signal, then ``finalize`` the decision.

    Parameters
    ----------
    application
        The application in the gallery.
    snapshots
        The application's snapshot cache.
    """

    def __init__(self, application: Application, snapshots: SnapshotCache) -> None:
        self.application, self.snapshots = application, snapshots

    def verify(
        self, name: str, signal: Any, info: SignalInfo, strict: bool = False
    ) -> PendingDecision:
        """Compare a signal with the claimed person's template.

        Parameters
        ----------
        name
            The claimed person.
        signal
            A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of
            these.
        info
            Sampling rate, channels and unit, where the signal does not store them.
        strict
            Refuse the signal if any window is flawed. By default, up to a tenth of the windows may
            be flawed, and are dropped.

        Returns
        -------
        The decision to pass to ``finalize``. A refusal is returned, not raised.
        """
        member, claim = None, None
        try:
            claim = person_name(name)
            with self.application.reading() as transaction:
                snapshot = self.snapshots.at(transaction)
                member = snapshot.members.get(claim)
                claimed = snapshot.require_enrolled(claim)
                candidates = snapshot.claim_candidates(transaction, claimed)
            probe = snapshot.recognizer.embed(signal, info, strict)
            decision, _ = _decide(snapshot.recognizer, probe, candidates, transaction.threshold)
        except Refused as refusal:
            return PendingDecision(Decision.refusing(refusal, claim), member)
        message = "Accepted." if decision else "The signal does not match this person."
        return PendingDecision(replace(decision, person=claim, message=message), member)

    def identify(self, signal: Any, info: SignalInfo) -> PendingDecision:
        """Compare a signal with the templates of all enrolled people.

        Parameters
        ----------
        signal
            A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of
            these.
        info
            Sampling rate, channels and unit, where the signal does not store them.

        Returns
        -------
        The decision to pass to ``finalize``. A refusal is returned, not raised.
        """
        try:
            with self.application.reading() as transaction:
                snapshot = self.snapshots.at(transaction)
                if snapshot.members and not snapshot.enrolled:
                    # All templates are from another model, so this raises other_model.
                    snapshot.require_enrolled(next(iter(snapshot.members)))
                candidates = snapshot.all_candidates(transaction) if snapshot.enrolled else None
            probe = snapshot.recognizer.embed(signal, info)
            if candidates is None:
                decision = Decision(False, None, "no_match", "Nobody is enrolled.")
                return PendingDecision(decision, None)
            decision, best = _decide(snapshot.recognizer, probe, candidates, transaction.threshold)
        except Refused as refusal:
            return PendingDecision(Decision.refusing(refusal), None)
        member = snapshot.enrolled[best] if decision else None
        return PendingDecision(replace(decision, person=member.name if member else None), member)

    def finalize(
        self, action: str, pending: PendingDecision, client: Client | None = None
    ) -> Decision:
        """Refuse if the person was removed or a rate limit applies, and log the decision.

        The checks share a transaction with the log entry, so neither a slow request nor concurrent
        requests can bypass them.

        Parameters
        ----------
        action
            ``"verify"``, ``"identify"`` or ``"stream"``.
        pending
            The result of ``verify`` or ``identify``.
        client
            The HTTP client. Without one, no rate limit applies.

        Returns
        -------
        The final decision.
        """
        decision, member = pending
        claim = None if action == "identify" else decision.person
        with self.application.writing() as transaction:
            if member and transaction.people.id_of(member.name) != member.id:
                decision, member = Decision.refusing(unknown_person(), claim), None
            if client and (seconds := _seconds_locked(transaction.audit, action, member, client)):
                message = f"Too many attempts have failed.\nTry again in {math.ceil(seconds)} s."
                decision = Decision(False, claim, "locked", message, retry_after=seconds)
            person, token = member.id if member else None, client.token if client else None
            outcome = decision.cause or "accepted"
            transaction.audit.record(action, outcome, person, decision.score, token)
        return decision


def _decide(
    recognizer: Recognizer, probe: Embeddings, candidates: Candidates, threshold: float | None
) -> tuple[Decision, int]:
    """Return the decision and the index of the best candidate, preferring those who pass."""
    scores = recognizer.score(probe, candidates)
    thresholds = recognizer.thresholds(candidates, threshold)
    means = recognizer.combine(probe, scores)
    passes = means >= thresholds
    best = int(torch.where(passes | ~passes.any(), means, -math.inf).argmax())
    cause: Cause | None = None if passes[best] else "no_match"
    message = "Identified." if passes[best] else "The signal matches nobody who is enrolled."
    if (passes & (means == means[best])).sum() > 1:
        cause, message = "ambiguous", "Several people match equally well."
    details = float(means[best]), float(thresholds[best]), tuple(scores[:, best].tolist())
    return Decision(cause is None, None, cause, message, *details, probe.n_left_out), best


def _seconds_locked(audit: AuditLog, action: str, member: Member | None, client: Client) -> float:
    locks = [audit.person_lockout(member.id, client.limit)] if member else []
    if action == "identify":
        # The token's lockout comes first: a wait that depended on the person would reveal who
        # was matched.
        locks.insert(0, audit.token_lockout(client.token, client.limit))
    return next(filter(None, locks), 0.0)
