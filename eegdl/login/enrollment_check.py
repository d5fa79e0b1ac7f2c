"""Check a new template against a held-out part of its recording, and against the other people."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from torch import Tensor

from eegdl.errors import InputError
from eegdl.login.gallery.application import Transaction
from eegdl.login.gallery.evidence import Comparison
from eegdl.login.gallery.impostors import Impostors
from eegdl.login.gallery.people import Member
from eegdl.login.recognizer import Candidates, Embeddings, Recognizer
from eegdl.login.snapshot import GallerySnapshot
from eegdl.scoring.templates import Template

# How many windows and other people a new person is compared with.
_MAX_WINDOWS, _MAX_STORED = 30, 50


@dataclass(frozen=True)
class EnrollmentReport:
    """What an enrollment has found.

    Attributes
    ----------
    n_windows
        Number of windows used.
    n_left_out
        Number of flawed windows that were not.
    held_out_accepted
        The share of the last third of the windows that a template of the others accepts. ``None``
        if the recording is too short, or the model is a joint one.
    matches
        Other people as whom the recording would be accepted.
    warnings
        What the operator should know. They name nobody, so they can be logged.
    """

    n_windows: int
    n_left_out: int
    held_out_accepted: float | None
    matches: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def usable(self) -> float:
        """The share of the recording's windows that were used."""
        return self.n_windows / (self.n_windows + self.n_left_out)


class Others(NamedTuple):
    """The people that were enrolled before a change, and the thresholds then in force."""

    recognizer: Recognizer
    members: list[Member]
    candidates: Candidates | None
    threshold: float | None
    impostors: Impostors

    @classmethod
    def at(cls, snapshot: GallerySnapshot, transaction: Transaction) -> "Others":
        """Load them within a transaction at the snapshot's revision."""
        try:
            candidates = snapshot.all_candidates(transaction) if snapshot.enrolled else None
        except InputError:  # A damaged template or a missing fit must not block an enrollment.
            candidates = None
        thresholds = transaction.threshold, snapshot.impostors
        return cls(snapshot.recognizer, snapshot.enrolled, candidates, *thresholds)

    def needed(self, candidates: Candidates, n_windows: int = 1) -> Tensor:
        """The lowest score to accept for each candidate, from a probe of this length."""
        return self.recognizer.thresholds(candidates, self.threshold, self.impostors, n_windows)


def check_enrollment(
    recognizer: Recognizer,
    name: str,
    embeddings: Embeddings,
    template: Template,
    others: Others,
    is_forced: bool,
) -> tuple[EnrollmentReport, list[Comparison]]:
    """Check the embeddings of a person's new recording.

    Parameters
    ----------
    recognizer
        The application's model.
    name
        The person.
    embeddings, template
        Of the new recording alone.
    others
        Everybody who is enrolled, possibly with this person.
    is_forced
        Whether the recording is added to the person's template even if it does not match.

    Returns
    -------
    The report, and the impostor scores for the gallery to keep.
    """
    warnings, matches, comparisons = [], [], []
    held_out = _held_out_accepted(recognizer, embeddings, others)
    if held_out is not None and held_out < 0.5:
        warnings.append(
            f"Only {held_out:.0%} of a held-out part of the recording would be accepted, so this "
            "person may often be rejected. Check the electrodes, and enroll on a longer recording."
        )
    if embeddings.unusualness > 1:
        warnings.append("The recording is unlike most of those that the model was trained on.")
    if others.candidates:
        step = 1 + (embeddings.n_windows - 1) // _MAX_WINDOWS
        sample = embeddings.only(embeddings.windows % step == 0)
        scores = recognizer.score(sample, others.candidates)
        means, own = recognizer.combine(sample, scores), _own_score(recognizer, sample, template)
        strict = others.needed(others.candidates, sample.n_windows)
        if others.threshold is not None and recognizer.saved.threshold is not None:
            # A threshold that was set by hand has no correction for the gallery's size.
            own_rule = others._replace(threshold=None)
            strict = strict.maximum(own_rule.needed(others.candidates, sample.n_windows))
        matches = [x.name for x, ok in zip(others.members, means >= strict, strict=True) if ok]
        for column, member in enumerate(others.members):
            single = others.candidates.only(column)
            if member.name == name:
                if is_forced and means[column] < others.needed(single, sample.n_windows):
                    warnings.append("The recording does not match the template, and was forced.")
            elif column >= len(others.members) - _MAX_STORED:
                values = scores[:, column].numpy().astype("<f8")
                # A recording that is enrolled under two names is no impostor of itself.
                if not np.isclose(values.mean(), own, 1e-3, 1e-6):
                    threshold = _threshold(recognizer, single)
                    comparisons.append(Comparison(member.id, threshold, values.tobytes()))
    if matches := [each for each in matches if each != name]:
        warnings.append("The recording matches somebody else, who could be taken for this person.")
    counts = embeddings.n_windows, embeddings.n_left_out
    return EnrollmentReport(*counts, held_out, tuple(matches), tuple(warnings)), comparisons


def _threshold(recognizer: Recognizer, candidate: Candidates) -> float:
    has_none = recognizer.saved.threshold is None and candidate.model.thresholds is None
    return 0.0 if has_none else float(recognizer.thresholds(candidate, None, Impostors())[0])


def _own_score(recognizer: Recognizer, sample: Embeddings, template: Template) -> float:
    if recognizer.is_joint:
        return np.nan
    return float(recognizer.score(sample, recognizer.candidates([template])).mean())


def _held_out_accepted(
    recognizer: Recognizer, embeddings: Embeddings, others: Others
) -> float | None:
    n_kept = 2 * embeddings.n_windows // 3
    if recognizer.is_joint or n_kept < max(2, recognizer.model.min_windows):
        return None
    is_kept = embeddings.windows < n_kept
    try:
        candidate = recognizer.candidates([recognizer.template_of(embeddings.values[is_kept])])
    except InputError:  # The scorer needs more windows.
        return None
    scores = recognizer.score(embeddings.only(~is_kept), candidate)
    return float((scores >= others.needed(candidate)).double().mean())
