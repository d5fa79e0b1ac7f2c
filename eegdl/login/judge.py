"""Verification and identification: score, decide, and log the decision."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import torch

from eegdl.gallery.application import Application, Ledger
from eegdl.gallery.audit import Limit
from eegdl.gallery.people import Member
from eegdl.login.decision import Cause, Decision, Refused, unknown_person
from eegdl.login.enrollment import person_name
from eegdl.login.recognizer import Embeddings, Lineup, Recognizer
from eegdl.login.roster import Rosters
from eegdl.login.signals import Description


class Client(NamedTuple):
    """Who asks over the network, and so has only so many attempts."""

    token: int
    limit: Limit


class Verdict(NamedTuple):
    """A decision that is not logged yet, and whom it is about."""

    decision: Decision
    member: Member | None


class Judge:
    def __init__(self, application: Application, rosters: Rosters) -> None:
        self.application, self.rosters = application, rosters

    def verify(self, name: str, signal: Any, said: Description, flawless: bool = False) -> Verdict:
        member, claim = None, None
        try:
            claim = person_name(name)
            with self.application.reading() as ledger:
                roster = self.rosters.at(ledger)
                member = roster.members.get(claim)
                lineup = roster.alone(ledger, roster.claimed(claim))
            embeddings = roster.recognizer.embed(signal, said, flawless)
            decision, _ = _compared(roster.recognizer, embeddings, lineup, ledger.threshold)
        except Refused as refusal:
            return Verdict(Decision.refusing(refusal, claim), member)
        message = "Accepted." if decision else "The signal does not match this person."
        return Verdict(replace(decision, person=claim, message=message), member)

    def identify(self, signal: Any, said: Description) -> Verdict:
        try:
            with self.application.reading() as ledger:
                roster = self.rosters.at(ledger)
                if roster.members and not roster.enrolled:
                    roster.claimed(next(iter(roster.members)))
                lineup = roster.together(ledger) if roster.enrolled else None
            embeddings = roster.recognizer.embed(signal, said)
            if lineup is None:
                return Verdict(Decision(False, None, "no_match", "Nobody is enrolled."), None)
            decision, best = _compared(roster.recognizer, embeddings, lineup, ledger.threshold)
        except Refused as refusal:
            return Verdict(Decision.refusing(refusal), None)
        member = roster.enrolled[best] if decision else None
        return Verdict(replace(decision, person=member.name if member else None), member)

    def logged(self, action: str, verdict: Verdict, client: Client | None = None) -> Decision:
        """The decision that stands. Removals and limits are checked in the transaction that logs
        it, so neither a slow request nor many at once can slip past them."""
        decision, member = verdict
        claim = None if action == "identify" else decision.person
        with self.application.writing() as ledger:
            if member and ledger.people.id_of(member.name) != member.id:
                decision, member = Decision.refusing(unknown_person(), claim), None
            if client and (seconds := _seconds_locked(ledger, action, member, client)):
                message = f"Too many attempts have failed.\nTry again in {math.ceil(seconds)} s."
                decision = Decision(False, claim, "locked", message, retry_after=seconds)
            person, token = member.id if member else None, client.token if client else None
            ledger.audit.record(action, decision.cause or "accepted", person, decision.score, token)
        return decision


def _compared(
    recognizer: Recognizer, embeddings: Embeddings, lineup: Lineup, threshold: float | None
) -> tuple[Decision, int]:
    """About the best of the candidates who reach their threshold, and that one's position."""
    scores, thresholds = (
        recognizer.score(embeddings, lineup),
        recognizer.thresholds(lineup, threshold),
    )
    means = scores.mean(dim=0)
    passes = means >= thresholds
    best = int(torch.where(passes | ~passes.any(), means, -math.inf).argmax())
    cause: Cause | None = None if passes[best] else "no_match"
    message = "Identified." if passes[best] else "The signal matches nobody who is enrolled."
    if (passes & (means == means[best])).sum() > 1:
        cause, message = "ambiguous", "Several people match equally well."
    figures = float(means[best]), float(thresholds[best]), tuple(scores[:, best].tolist())
    return Decision(cause is None, None, cause, message, *figures, embeddings.n_left_out), best


def _seconds_locked(ledger: Ledger, action: str, member: Member | None, client: Client) -> float:
    locks = [ledger.audit.lock_on_person(member.id, client.limit)] if member else []
    if action == "identify":
        # The token's lock first: one that varied with the person would tell who was matched.
        locks.insert(0, ledger.audit.lock_on_token(client.token, client.limit))
    return next(filter(None, locks), 0.0)
