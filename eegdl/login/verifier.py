"""Verification and identification: score, decide, and log the decision."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import torch

from eegdl.login.decision import Cause, Decision, Refused, replay, unknown_person
from eegdl.login.enrollment import person_name
from eegdl.login.gallery.application import Application, Transaction
from eegdl.login.gallery.audit import AuditLog, Limit
from eegdl.login.gallery.people import Member
from eegdl.login.recognizer import Candidates, Embeddings, Recognizer
from eegdl.login.replays import Fingerprint, fingerprint_of
from eegdl.login.signals import SignalInfo
from eegdl.login.snapshot import GallerySnapshot, SnapshotCache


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
    fingerprint
        The signal's codes, if the application refuses replays.
    """

    decision: Decision
    member: Member | None
    fingerprint: Fingerprint | None = None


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
        self, name: str, signal: Any, info: SignalInfo, strict: bool = False, n_seen: int = 0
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
        n_seen
            Samples at the start that a stream has had accepted before. They are no replay.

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
            probe = snapshot.recognizer.embed(signal, info, "stream" if strict else "probe")
            decision, _ = _decide(snapshot, probe, candidates, transaction)
        except Refused as refusal:
            return PendingDecision(Decision.refusing(refusal, claim), member)
        message = "Accepted." if decision else "The signal does not match this person."
        codes = (
            _fingerprint(snapshot.recognizer, probe, n_seen) if transaction.refuse_replays else None
        )
        return PendingDecision(replace(decision, person=claim, message=message), member, codes)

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
            decision, best = _decide(snapshot, probe, candidates, transaction)
        except Refused as refusal:
            return PendingDecision(Decision.refusing(refusal), None)
        member = snapshot.enrolled[best] if decision else None
        is_checked = member and transaction.refuse_replays
        codes = _fingerprint(snapshot.recognizer, probe) if is_checked else None
        decision = replace(decision, person=member.name if member else None)
        return PendingDecision(decision, member, codes)

    def finalize(
        self,
        action: str,
        pending: PendingDecision,
        client: Client | None = None,
        is_logged: bool = True,
    ) -> Decision:
        """Refuse a removed person, a replay or a locked client, and log the decision.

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
        is_logged
            False logs the decision only if it is changed here.

        Returns
        -------
        The final decision.
        """
        decision, member, fingerprint = pending
        claim = None if action == "identify" else decision.person
        with self.application.writing() as transaction:
            if member and transaction.people.id_of(member.name) != member.id:
                decision, member = Decision.refusing(unknown_person(), claim), None
            if client and (seconds := _seconds_locked(transaction.audit, action, member, client)):
                message = f"Too many attempts have failed.\nTry again in {math.ceil(seconds)} s."
                decision = Decision(False, claim, "locked", message, retry_after=seconds)
            elif member and fingerprint:
                if fingerprint.is_in(transaction.evidence.all_codes(member.id)):
                    decision = Decision.refusing(replay(), claim)
                elif decision:
                    transaction.evidence.add_codes(member.id, "probe", fingerprint.spaced)
            person, token = member.id if member else None, client.token if client else None
            outcome = decision.cause or "accepted"
            if is_logged or decision is not pending.decision:
                transaction.audit.record(action, outcome, person, decision.score, token)
        return decision


def _decide(
    snapshot: GallerySnapshot, probe: Embeddings, candidates: Candidates, settings: Transaction
) -> tuple[Decision, int]:
    """Return the decision and the index of the best candidate, preferring those who pass."""
    if not (check := settings.self_check).is_trusted:
        raise Refused("untrusted", check.summary)
    recognizer, impostors = snapshot.recognizer, snapshot.impostors
    scores = recognizer.score(probe, candidates)
    thresholds = recognizer.thresholds(candidates, settings.threshold, impostors, probe.n_windows)
    means = recognizer.combine(probe, scores)
    passes = means >= thresholds
    best = int(torch.where(passes | ~passes.any(), means, -math.inf).argmax())
    cause: Cause | None = None if passes[best] else "no_match"
    message = "Identified." if passes[best] else "The signal matches nobody who is enrolled."
    if (passes & (means == means[best])).sum() > 1:
        cause, message = "ambiguous", "Several people match equally well."
    details = float(means[best]), float(thresholds[best]), tuple(scores[:, best].tolist())
    return Decision(cause is None, None, cause, message, *details, probe.n_left_out), best


def _fingerprint(recognizer: Recognizer, probe: Embeddings, n_seen: int = 0) -> Fingerprint:
    traces = [(signal[:, n_seen:], sfreq) for signal, sfreq in probe.traces]
    return fingerprint_of(traces, recognizer.preprocessor.window)


def _seconds_locked(audit: AuditLog, action: str, member: Member | None, client: Client) -> float:
    locks = [audit.person_lockout(member.id, client.limit)] if member else []
    if action == "identify":
        # The token's lockout comes first: a wait that depended on the person would reveal who
        # was matched.
        locks.insert(0, audit.token_lockout(client.token, client.limit))
    return next(filter(None, locks), 0.0)
