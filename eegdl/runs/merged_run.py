"""Merge jobs that each ran some of the folds into one run."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eegdl.files import atomic, read_versioned_json, write_json
from eegdl.reports.embedding_map import MAP_FILE
from eegdl.runs.finished_fold import RESULT_FILE
from eegdl.runs.folder import opened_run
from eegdl.runs.saved_model import FORMAT_VERSION
from eegdl.runs.study import Settings, Study
from eegdl.runs.training_run import finalize_run, validate_settings


def merge(settings: Settings, study: Study, parts: Sequence[Path], folder: Path) -> dict[str, Any]:
    """Link the jobs' folds into one run directory, and compute the results over all of them.

    Parameters
    ----------
    settings
        The settings of the merged run.
    study
        The run's data, protocol and folds.
    parts
        Directories of finished runs that differ from ``settings`` only in ``protocol.folds``.
    folder
        The directory of the merged run.

    Returns
    -------
    The metrics of the merged run.
    """
    with opened_run(settings, study, folder) as tracker:
        for fold in (fold for part in parts for fold in part.glob("fold*")):
            description = read_versioned_json(fold / "model.json", FORMAT_VERSION)
            description["settings"]["protocol"] = {**settings["protocol"], **study.sides}
            _link(fold / "model.safetensors", folder / fold.name)
            write_json(folder / fold.name / "model.json", description)
            for path in [*fold.glob(MAP_FILE), fold / RESULT_FILE]:
                _link(path, folder / fold.name)
        names = [part.name for part in parts]
        model = validate_settings(settings, study)
        return finalize_run(settings, study, model, tracker, folder, merged_from=names)


def _link(source: Path, folder: Path) -> None:
    with atomic(folder / source.name) as partial:
        try:
            os.link(source, partial)
        except OSError:  # Some file systems have no hard links.
            shutil.copyfile(source, partial)
