"""Add a visit to a template, without handing the account to a stranger or locking its owner out."""

from eegdl.login.decision import Refused
from eegdl.login.enrollment_check import Others
from eegdl.login.recognizer import Embeddings, Recognizer, parts_of, with_parts
from eegdl.scoring.templates import Template

# A long visit must not outweigh those before it.
_MAX_SHARE = 0.5


def require_owner(recognizer: Recognizer, name: str, visit: Embeddings, others: Others) -> None:
    """Raise ``Refused`` unless the visit passes as this person, and as nobody else more clearly."""
    fix = (
        "Nothing was changed. A true recording of another day may fail too: if you know that it is "
        "theirs, add --force, or force=True in Python."
    )
    if not (everybody := others.candidates):
        raise Refused("mismatch", f"The recording cannot be compared with the gallery.\n{fix}")
    scores = recognizer.combine(visit, recognizer.score(visit, everybody))
    own = [each.name for each in others.members].index(name)
    needed = recognizer.thresholds(everybody.only(own), others.threshold, others.raised_by)[0]
    if scores[own] < needed:
        figures = f"score {scores[own]:.3g}, threshold {needed:.3g}"
        raise Refused("mismatch", f"The recording does not match the template ({figures}).\n{fix}")
    if scores.max() > scores[own]:
        raise Refused("mismatch", f"The recording matches somebody else better.\n{fix}")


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
    if scores[best] < recognizer.thresholds(
        candidates.only(best), others.threshold, others.raised_by
    ):
        return with_parts([*parts, new])
    return with_parts([*parts[:best], merged, *parts[best + 1 :]])
