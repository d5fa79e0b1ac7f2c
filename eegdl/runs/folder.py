"""The files of a run's folder."""

import platform
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from eegdl import __version__
from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import summarize
from eegdl.files import write_json, write_text
from eegdl.protocols.audit import Audit
from eegdl.reporting.page import render_report
from eegdl.reporting.scores import write_scores
from eegdl.runs.study import Settings, Study

FORMAT_VERSION = 1

_PACKAGES = (
    "torch lightning torchmetrics timm hydra-core numpy scipy mne pywavelets tensorly".split()  # noqa: SIM905
)


def claim_folder(folder: Path, settings: Settings) -> None:
    """Write the settings, unless that would mix this run with another one's results."""
    config = folder / "config.yaml"
    text = yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True)
    try:
        has_results = (folder / "metrics.json").exists() or any(folder.glob("fold*/model.json"))
        if has_results and not (config.exists() and config.read_bytes() == text.encode()):
            raise InputError(
                f"{folder} holds the results of a run with other settings.\n"
                "Choose another hydra.run.dir, or move that folder away."
            )
        write_text(config, text)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder} ({error}).\nChoose another hydra.run.dir."
        ) from error
    versions = {"eegdl": __version__, "python": platform.python_version()}
    write_json(folder / "versions.json", versions | {name: version(name) for name in _PACKAGES})


def fold_folder(folder: Path, number: int) -> Path:
    return folder / f"fold{number}"


def write_results(
    folder: Path,
    settings: Settings,
    study: Study,
    scores: Sequence[FoldScores],
    audit: Audit,
    fold_details: Sequence[dict[str, Any]],
    **notes: Any,
) -> dict[str, Any]:
    """Write the scores, the report and, last, ``metrics.json``, whose content is returned."""
    metrics = {
        "format_version": FORMAT_VERSION,
        "model": settings["name"],
        "data": study.source.name,
        "input": study.data.name,
        "protocol": study.protocol.name,
        "seed": settings["seed"],
        "simulated": study.source.is_simulated,
        "same_session": audit.same_session,
        "leakage": audit.leakage,
        "n_samples": len(study.data.table),
        "channels": study.data.channels,
        "sample_shape": list(study.data.sample_shape),
        **notes,
        **summarize(scores),
    }
    for fold, details in zip(metrics["folds"], fold_details, strict=True):
        fold.update(details)
    write_scores(folder / "scores.csv.gz", scores)
    config = (folder / "config.yaml").read_text(encoding="utf-8")
    write_text(folder / "report.html", render_report(metrics, scores, config))
    write_json(folder / "metrics.json", metrics)
    return metrics
