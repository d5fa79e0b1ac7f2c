"""Check a new recording against itself and the other people, and add a visit to a template.

An addition must neither let an impostor in nor make the template reject its owner.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.login.decision import Refused
from eegdl.login.gallery.application import Transaction
from eegdl.login.gallery.people import Member
from eegdl.login.gallery.self_check import Comparison, Impostors
from eegdl.login.recognizer import Candidates, Embeddings, Recognizer, parts_of, with_parts
from eegdl.login.snapshot import GallerySnapshot
from eegdl.scoring.templates import Template

# How many windows and other people a new person is compared with.
_MAX_WINDOWS, _MAX_STORED = 30, 50
# Without a correction beyond this size, a large gallery would find a match for nearly everybody.
_PEOPLE_AT_ONE_THRESHOLD = 16
# An added visit must not outweigh those before it.
_MAX_SHARE = 0.5
# In seconds. An added visit must match in each stretch of about this length.
_STRETCH = 20.0


@dataclass(frozen=True)
class EnrollmentReport:
    """What an enrollment has found.

    Attributes
    ----------
    n_windows
        Number of windows used.
    n_left_out
        Number of flawed windows that were dropped.
    held_out_accepted
        The share of the last third of the windows that a template of the first two thirds accepts.
        ``None`` if the recording is too short, or the model is a joint one.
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
    """Everybody who was enrolled before a change, and the thresholds then in force."""

    recognizer: Recognizer
    members: list[Member]
    candidates: Candidates | None
    threshold: float | None
    impostors: Impostors

    @classmethod
    def at(cls, snapshot: GallerySnapshot, transaction: Transaction) -> "Others":
        """Load the enrolled people. ``transaction`` must be at the snapshot's revision."""
        try:
            candidates = snapshot.all_candidates(transaction) if snapshot.enrolled else None
        except InputError:  # A damaged template or a missing fit must not block an enrollment.
            candidates = None
        thresholds = transaction.threshold, snapshot.impostors
        return cls(snapshot.recognizer, snapshot.enrolled, candidates, *thresholds)

    def needed(self, candidates: Candidates, n_windows: int = 1) -> Tensor:
        """Each candidate's threshold for a probe of ``n_windows``."""
        return self.recognizer.thresholds(candidates, self.threshold, self.impostors, n_windows)


def check_enrollment(
    name: str, embeddings: Embeddings, template: Template, others: Others, is_forced: bool
) -> tuple[EnrollmentReport, list[Comparison]]:
    """Check a new recording and its own template. Also return the impostor scores to store.

    ``is_forced`` means that it is added to the person's template even if it does not match.
    """
    recognizer = others.recognizer
    warnings, matches, comparisons = [], [], []
    held_out = _held_out_accepted(embeddings, others)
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
        is_copy = np.isclose(scores.mean(0).numpy(), own, 1e-3, 1e-6)
        is_match = (means >= _duplicate_from(others, others.candidates, sample.n_windows)).numpy()
        matches = [x.name for x, ok in zip(others.members, is_match | is_copy, strict=True) if ok]
        for column, member in enumerate(others.members):
            single = others.candidates.only(column)
            if member.name == name:
                if is_forced and means[column] < others.needed(single, sample.n_windows):
                    warnings.append("The recording does not match the template, and was forced.")
            # A recording that is enrolled under two names is no impostor of itself.
            elif column >= len(others.members) - _MAX_STORED and not is_copy[column]:
                values = scores[:, column].numpy().astype("<f8").tobytes()
                comparisons.append(Comparison(member.id, _threshold(recognizer, single), values))
    if matches := [each for each in matches if each != name]:
        warnings.append("The recording matches somebody else, who could be taken for this person.")
    counts = embeddings.n_windows, embeddings.n_left_out
    return EnrollmentReport(*counts, held_out, tuple(matches), tuple(warnings)), comparisons


def _duplicate_from(others: Others, candidates: Candidates, n_windows: int) -> Tensor:
    """Each candidate's threshold for a duplicate. In a small gallery, it equals ``verify``'s."""
    thresholds = partial(
        others.recognizer.thresholds,
        candidates,
        impostors=others.impostors,
        n_windows=n_windows,
        n_chances=ceil(len(candidates.columns) / _PEOPLE_AT_ONE_THRESHOLD),
    )
    if others.threshold is None or others.recognizer.saved.threshold is None:
        return thresholds(others.threshold)
    # A threshold that was set by hand has no correction for the gallery's size.
    return thresholds(others.threshold).maximum(thresholds(None))


def _threshold(recognizer: Recognizer, candidate: Candidates) -> float:
    has_none = recognizer.saved.threshold is None and candidate.model.thresholds is None
    return 0.0 if has_none else float(recognizer.thresholds(candidate, None, Impostors())[0])


def _own_score(recognizer: Recognizer, sample: Embeddings, template: Template) -> float:
    if recognizer.is_joint:
        return np.nan
    return float(recognizer.score(sample, recognizer.candidates([template])).mean())


def _held_out_accepted(embeddings: Embeddings, others: Others) -> float | None:
    recognizer = others.recognizer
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


def owners_part(name: str, visit: Embeddings, others: Others) -> Embeddings:
    """Keep the windows of an added visit that verify as this person, to exclude impostors.

    Raises ``Refused`` unless every stretch of every recording passes, and matches nobody better.
    """
    if not (everybody := others.candidates):
        raise _mismatch("The recording cannot be compared with the gallery.")
    recognizer, own = others.recognizer, [each.name for each in others.members].index(name)
    owner = everybody.only(own)
    for part in _stretches(visit, recognizer.preprocessor.window):
        scores = recognizer.combine(part, recognizer.score(part, everybody))
        if scores[own] < (needed := others.needed(owner, part.n_windows)[0]):
            figures = f"score {scores[own]:.3g}, threshold {needed:.3g}"
            raise _mismatch(f"A part of the recording does not match the template ({figures}).")
        if scores.max() > scores[own]:
            raise _mismatch("A part of the recording matches somebody else better.")
    passes = recognizer.score(visit, owner)[:, 0] >= others.needed(owner, visit.n_windows)
    kept = visit.only(passes[recognizer.model.probe_of(visit.windows)])
    recognizer.require_windows(len(kept.windows.unique()))
    return kept


def _stretches(visit: Embeddings, window: float) -> Iterator[Embeddings]:
    for first, end in pairwise([*visit.firsts, visit.n_windows]):
        count = min(max(1, round((end - first) * window / _STRETCH)), end - first)
        for windows in torch.arange(first, end).tensor_split(count):
            yield visit.only(torch.isin(visit.windows, windows))


def _mismatch(cause: str) -> Refused:
    return Refused(
        "mismatch",
        f"{cause}\nNothing was changed. A true recording of another day may fail too: if you know "
        "that all of it is theirs, add --force, or force=True in Python.",
    )


def extended(earlier: Template, visit: Embeddings, share: float, others: Others) -> Template:
    """Merge the visit, with weight ``share``, into the part of the template that it matches.

    A visit that matches none becomes a part of its own. Merged, it would pull the template away
    from the earlier visits.
    """
    recognizer = others.recognizer
    new, parts = recognizer.template_of(visit.values), parts_of(earlier)
    if recognizer.is_joint:
        return recognizer.merged_template(earlier, new, share)
    candidates = recognizer.candidates(parts)
    scores = recognizer.combine(visit, recognizer.score(visit, candidates))
    best = int(scores.argmax())
    merged = recognizer.merged_template(parts[best], new, min(share, _MAX_SHARE))
    if scores[best] < others.needed(candidates.only(best), visit.n_windows):
        return with_parts([*parts, new])
    return with_parts([*parts[:best], merged, *parts[best + 1 :]])
