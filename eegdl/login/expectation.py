"""The error rates that a login can be expected to have, from the scores of its run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from eegdl.errors import InputError
from eegdl.login.installation import why_strangers_pass
from eegdl.reports.scores_file import TABLE_FILE, read_scores
from eegdl.runs.saved_model import load_model

# Reading a larger table would take minutes.
_MAX_BYTES = 2**26
_FEW_PEOPLE = 10


def expected_rates(folder: Path, threshold: float | None, trust: Sequence[str]) -> str:
    """Describe the FMR and FNMR that a fold's probes have at a threshold.

    Parameters
    ----------
    folder
        The fold's folder, inside its run's.
    threshold
        The login's threshold, or ``None`` if each person has their own.
    trust
        Packages, besides eegdl, from which the saved model may import classes.
    """
    unknown = "The FMR and FNMR to expect are unknown: see the run's report."
    if why_strangers_pass(load_model(folder, trust).model):
        return "The FMR to expect is unknown: the run's figures do not hold for strangers."
    table = folder.absolute().parent / TABLE_FILE
    if threshold is None or not table.is_file() or table.stat().st_size > _MAX_BYTES:
        return unknown
    try:
        rows = read_scores([table])
    except InputError:
        return unknown
    in_fold = np.char.add("fold", rows.fold.astype(str)) == folder.name
    is_accepted, is_genuine = (
        rows.score[in_fold] >= threshold,
        (rows.subject == rows.claim)[in_fold],
    )
    if is_genuine.all() or not is_genuine.any():
        return unknown
    fmr, fnmr = is_accepted[~is_genuine].mean(), 1 - is_accepted[is_genuine].mean()
    n_people = len(set(rows.subject[in_fold]))
    return (
        f"Expect an FMR of {100 * fmr:.2f} % and an FNMR of {100 * fnmr:.1f} % from one window, as "
        f"for the run's {n_people} tested people. Another day will be worse."
        + " So few people say little about a stranger's chance."
        * (n_people < _FEW_PEOPLE)
    )
