"""Read and write ``foldN/result.safetensors``. It is written last and marks a fold as finished."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from safetensors import SafetensorError, safe_open

from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.files import atomic
from eegdl.protocols import Fold
from eegdl.runs.study import Study
from eegdl.training.tensor_files import write_tensors

FORMAT_VERSION = 1

RESULT_FILE = "result.safetensors"


class FinishedFold(NamedTuple):
    """The scores of a fold's probes, and the details for its entry in ``metrics.json``."""

    scores: FoldScores
    details: dict[str, Any]

    def save(self, folder: Path) -> None:
        """Write the result atomically into the fold's directory."""
        tensors = {"probes": torch.from_numpy(self.scores.probes), "scores": self.scores.scores}
        optional = {"margins": self.scores.margins, "quality": self.scores.quality}
        tensors |= {name: value for name, value in optional.items() if value is not None}
        header = {"format_version": str(FORMAT_VERSION), "details": json.dumps(self.details)}
        with atomic(folder / RESULT_FILE) as partial:
            write_tensors(tensors, partial, header)


def is_finished(folder: Path) -> bool:
    """Whether the fold in this directory has a result."""
    return (folder / RESULT_FILE).exists()


def load_finished(folder: Path, study: Study, fold: Fold) -> FinishedFold:
    """Read a fold's result. ``study`` supplies the subjects' names, which the file lacks."""
    path, table = folder / RESULT_FILE, study.data.table
    try:
        with safe_open(path, "pt") as file:
            version, details = int(file.metadata()["format_version"]), file.metadata()["details"]
            tensors = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        if version <= FORMAT_VERSION:
            probes = tensors["probes"].numpy()
            subjects, claims = table.subject[probes], np.array(study.data.enrolled(fold))
            pairs = table[probes] if fold.pairwise else None
            optional = pairs, tensors.get("margins"), tensors.get("quality")
            scores = FoldScores(fold.number, probes, subjects, claims, tensors["scores"], *optional)
            return FinishedFold(scores, json.loads(details))
    except (OSError, SafetensorError, LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is damaged or missing ({error}).\nDelete it, and the fold is scored again."
        ) from error
    raise InputError(f"{path} was written by a later release.\nUpgrade eegdl.")
