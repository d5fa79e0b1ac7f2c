"""Add a visit to a template, without handing the account to a stranger or locking its owner out."""

from eegdl.login.decision import Refused
from eegdl.login.enrollment_check import Others
from eegdl.login.recognizer import Candidates, Embeddings, Recognizer
from eegdl.scoring.templates import Template

# The factors by which a new visit's share is lowered, until the earlier visits are safe.
_FACTORS = (1.0, 0.8, 0.6, 0.4, 0.2)
# How much of their lead over the threshold the earlier visits must keep.
_KEPT_MARGIN = 0.5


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
    alone = Candidates(everybody.model, [everybody.columns[own]])
    needed = recognizer.thresholds(alone, others.threshold, others.raised_by)[0]
    if scores[own] < needed:
        figures = f"score {scores[own]:.3g}, threshold {needed:.3g}"
        raise Refused("mismatch", f"The recording does not match the template ({figures}).\n{fix}")
    if scores.max() > scores[own]:
        raise Refused("mismatch", f"The recording matches somebody else better.\n{fix}")


def safe_share(
    recognizer: Recognizer,
    earlier: Template,
    new: Template,
    visit: Embeddings,
    share: float,
    others: Others,
) -> float:
    """Lower the new visit's share of the template as far as the earlier visits need.

    Their windows are not stored. But scoring is nearly symmetric, so they will score about as the
    new visit does against a template in which the two shares are exchanged.
    """
    if recognizer.is_joint:
        return share

    def margin(template: Template) -> float:
        candidate = recognizer.candidates([template])
        score = recognizer.combine(visit, recognizer.score(visit, candidate))
        return float(score - recognizer.thresholds(candidate, others.threshold, others.raised_by))

    needed = _KEPT_MARGIN * max(margin(new), 0)
    for factor in _FACTORS:
        if margin(recognizer.merged_template(earlier, new, 1 - factor * share)) >= needed:
            break
    return factor * share
