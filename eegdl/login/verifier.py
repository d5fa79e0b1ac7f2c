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
from eegdl.login.recognizer import Candidates, Embeddings
from eegdl.login.replays import Fingerprint
from eegdl.login.signals import SignalInfo
from eegdl.login.snapshot import GallerySnapshot, SnapshotCache


class Client(NamedTuple):
    """An HTTP client: its token's id, and the limit on its failed attempts."""

    token: int
    limit: Limit


class PendingDecision(NamedTuple):
    """A decision that has not been through ``Verifier.finalize`` yet."""

    decision: Decision
    member: Member | None  # The claimed or identified person, if they are in the gallery.
    fingerprint: Fingerprint | None = None  # Only if the application refuses replays.


class Verifier:
    """Verify and identify in two steps: score the signal, then ``finalize`` the decision."""

    def __init__(self, application: Application, snapshots: SnapshotCache) -> None:
        self.application, self.snapshots = application, snapshots

    def verify(
        self, name: str, signal: Any, info: SignalInfo, strict: bool = False, n_seen: int = 0
    ) -> PendingDecision:
        """Compare a signal with the claimed person's template. A refusal is returned, not raised.

        ``strict`` allows no flawed window. ``n_seen`` counts the leading samples that were accepted
        earlier in a stream, and so are no replay.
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
        is_checked = transaction.refuse_replays
        codes = snapshot.recognizer.replay_codes(probe, n_seen=n_seen) if is_checked else None
        return PendingDecision(replace(decision, person=claim, message=message), member, codes)

    def identify(self, signal: Any, info: SignalInfo) -> PendingDecision:
        """Compare a signal with everybody's template. A refusal is returned, not raised."""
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
        codes = snapshot.recognizer.replay_codes(probe) if is_checked else None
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
        requests can bypass them. Only a ``client`` is rate-limited. Without ``is_logged``, the
        decision is logged only if it changes here.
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
                if fingerprint.is_in(transaction.people.all_codes(member.id)):
                    decision = Decision.refusing(replay(), claim)
                elif decision:
                    transaction.people.add_codes(member.id, "probe", fingerprint.spaced)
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


def _seconds_locked(audit: AuditLog, action: str, member: Member | None, client: Client) -> float:
    locks = [audit.person_lockout(member.id, client.limit)] if member else []
    if action == "identify":
        # The token's lockout comes first: a wait that depended on the person would reveal who
        # was matched.
        locks.insert(0, audit.token_lockout(client.token, client.limit))
    return next(filter(None, locks), 0.0)
