"""One run out of jobs that each ran some of its folds."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eegdl.files import atomic
from eegdl.runs.finished_fold import is_finished
from eegdl.runs.folder import opened_run
from eegdl.runs.study import Settings, Study
from eegdl.runs.training_run import conclude, trial_model

# The last one marks a fold as finished.
_FILES = ("model.safetensors", "model.json", "result.safetensors")


def merge(settings: Settings, study: Study, parts: Sequence[Path], folder: Path) -> dict[str, Any]:
    """``parts`` are finished runs whose settings are these, but for ``protocol.folds``."""
    with opened_run(settings, study, folder) as tracker:
        for fold in (fold for part in parts for fold in part.glob("fold*")):
            if not is_finished(folder / fold.name):
                for name in _FILES:
                    _link(fold / name, folder / fold.name / name)
        names = [part.name for part in parts]
        model = trial_model(settings, study)
        return conclude(settings, study, model, tracker, folder, merged_from=names)


def _link(source: Path, target: Path) -> None:
    with atomic(target) as partial:
        try:
            os.link(source, partial)
        except OSError:  # Some file systems have no hard links.
            shutil.copyfile(source, partial)
