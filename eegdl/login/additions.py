"""Add a visit to a template, without handing the account to a stranger or locking its owner out."""

from collections.abc import Iterator
from itertools import pairwise

import torch

from eegdl.login.decision import Refused
from eegdl.login.enrollment_check import Others
from eegdl.login.recognizer import Embeddings, Recognizer, parts_of, with_parts
from eegdl.scoring.templates import Template

# A long visit must not outweigh those before it.
_MAX_SHARE = 0.5
# In seconds. A visit must match in each stretch of about this length.
_STRETCH = 20.0


def owners_part(name: str, visit: Embeddings, others: Others) -> Embeddings:
    """The windows of a visit that pass as this person, so that no stranger's hide among them.

    Raises ``Refused`` unless every stretch of every recording passes, and as nobody else better.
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


def extended(
    recognizer: Recognizer, earlier: Template, visit: Embeddings, share: float, others: Others
) -> Template:
    """Merge the visit, with weight ``share``, into the part of the template that it matches.

    A visit that matches none becomes a part of its own. Merged, it would pull the template away
    from the earlier visits.
    """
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
