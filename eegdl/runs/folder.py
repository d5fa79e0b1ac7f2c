"""Open a run directory, and write the results of its folds and of the whole run into it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from safetensors import SafetensorError, safe_open

from eegdl.errors import InputError
from eegdl.evaluation.conditions import (
    eer_by_probe,
    interval_figures,
    mean_over_folds,
    rates_by_condition,
)
from eegdl.evaluation.controls import control_rates
from eegdl.evaluation.failures import failure_rates
from eegdl.evaluation.groups import group_rates
from eegdl.evaluation.rates import Decisions, rates_in_use
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.evaluation.summary import summarize
from eegdl.files import atomic, write_json, write_text
from eegdl.metrics.functional import cllr
from eegdl.protocols import Fold
from eegdl.protocols.across import TwoSidedProtocol
from eegdl.protocols.audit import Audit
from eegdl.recordings.bad_channels import repaired_in
from eegdl.reports.page import render_report
from eegdl.reports.scores_file import METRICS_VERSION, TABLE_FILE, write_probes, write_scores
from eegdl.reports.tracking import Tracker, build_tracker
from eegdl.runs.lock import locked_run
from eegdl.runs.study import Settings, Study
from eegdl.settings.instantiate import with_defaults
from eegdl.training.distributed import SINGLE_PROCESS, Ranks
from eegdl.training.tensor_files import write_tensors

_RESULT_VERSION = 1

RESULT_FILE = "result.safetensors"


class FinishedFold(NamedTuple):
    """A fold's scores, and its entry in ``metrics.json``. Its file marks the fold as finished."""

    scores: FoldScores
    details: dict[str, Any]

    def save(self, folder: Path) -> None:
        """Write the result atomically into the fold's directory."""
        tensors = {"probes": torch.from_numpy(self.scores.probes), "scores": self.scores.scores}
        optional = {"margins": self.scores.margins, "quality": self.scores.quality}
        tensors |= {name: value for name, value in optional.items() if value is not None}
        header = {"format_version": str(_RESULT_VERSION), "details": json.dumps(self.details)}
        with atomic(folder / RESULT_FILE) as partial:
            write_tensors(tensors, partial, header)


def is_finished(folder: Path) -> bool:
    return (folder / RESULT_FILE).exists()


def load_finished(folder: Path, study: Study, fold: Fold) -> FinishedFold:
    """Read a fold's result. ``study`` supplies the subjects' names, which the file lacks."""
    path, table = folder / RESULT_FILE, study.data.table
    try:
        with safe_open(path, "pt") as file:
            version, details = int(file.metadata()["format_version"]), file.metadata()["details"]
            tensors = {name: file.get_tensor(name) for name in file.keys()}  # noqa: SIM118
        if version <= _RESULT_VERSION:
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


@contextmanager
def opened_run(
    settings: Settings, study: Study, folder: Path, ranks: Ranks = SINGLE_PROCESS
) -> Iterator[Tracker]:
    """Lock the run directory and yield its tracker. Other ranks than zero get a no-op tracker."""
    if not ranks.is_rank_zero:
        yield Tracker()
        return
    tracker = build_tracker(settings["logger"]) if "logger" in settings else Tracker()
    stored = with_defaults(settings)
    with locked_run(folder, settings, study) as run_id, tracker.opened(folder, stored, run_id):
        yield tracker


def fold_folder(folder: Path, number: int) -> Path:
    return folder / f"fold{number}"


def write_results(
    folder: Path,
    settings: Settings,
    study: Study,
    folds: Sequence[FinishedFold],
    audit: Audit,
    is_calibrated: bool,
    **notes: Any,
) -> dict[str, Any]:
    """Write the scores, ``report.html`` and, last, ``metrics.json``, whose content is returned."""
    metrics = collect_metrics(settings, study, folds, audit, is_calibrated, **notes)
    return write_collected(folder, metrics, study, [fold.scores for fold in folds])


def write_collected(
    folder: Path, metrics: dict[str, Any], study: Study, scores: Sequence[FoldScores]
) -> dict[str, Any]:
    """Write the result files, given the ``metrics`` from ``collect_metrics``."""
    if (name := write_scores(folder, scores)) != TABLE_FILE:
        metrics = metrics | {"scores_file": name}
    write_probes(folder, scores, study.data.table, study.data.channels, study.start_times)
    write_text(folder / "report.html", render_report(metrics, scores, folder))
    write_json(folder / "metrics.json", metrics)
    return metrics


def collect_metrics(
    settings: Settings,
    study: Study,
    folds: Sequence[FinishedFold],
    audit: Audit,
    is_calibrated: bool,
    **notes: Any,
) -> dict[str, Any]:
    """Compute the content of ``metrics.json``. ``notes`` are further entries."""
    scores = [fold.scores for fold in folds]
    stated, found = study.source.same_day, audit.visits.same_day
    is_overruled = None not in (stated, found) and stated != found and not audit.same_session
    remarks = ["The recordings' start times contradict data.same_day, and outrank it."]
    metrics = {
        "format_version": METRICS_VERSION,
        "model": settings["name"],
        "data": study.source.name,
        "data_name": study.source.title,
        "input": study.data.name,
        "probe_seconds": study.data.length / study.data.sfreq,
        "protocol": study.protocol.name,
        "n_folds": study.protocol.n_folds,
        "seed": settings["seed"],
        "score_on": settings.get("score_on", "probes"),
        "simulated": study.source.is_simulated,
        "same_session": audit.same_session,
        "same_day": audit.visits.same_day,
        "same_day_fraction": audit.visits.same_day_fraction,
        "leakage": audit.leakage,
        "recordings": study.recordings_key,
        "runs": study.runs,
        "data_notes": study.notes + remarks * is_overruled + audit.unknown_weights,
        "unknown_weights": bool(audit.unknown_weights),
        "left_out": study.left_out,
        "flawed_windows": study.data.count_flawed(),
        "bad_channels": {
            "dropped": study.source.dropped,
            "repaired": repaired_in(study.recordings),
        },
        "n_samples": len(study.data.table),
        "channels": study.data.channels,
        "sample_shape": list(study.data.sample_shape),
        **notes,
        **summarize(scores),
    }
    if benchmark := settings.get("benchmark"):
        changes = benchmark["changes"] + study.matched.changes
        metrics |= {"benchmark": benchmark["name"], "benchmark_changes": changes}
    table, protocol, details = study.data.table, study.protocol, [fold.details for fold in folds]
    if isinstance(protocol, TwoSidedProtocol) and not study.scores_development:
        metrics |= {"sides": protocol.side_names(table), "reordered": bool(study.sides)}
    metrics |= interval_figures(scores, table, audit.visits)
    if not study.scores_development:
        metrics |= failure_rates(study.data, protocol, study.without_windows)
    thresholds = [each["threshold"] for each in details if "threshold" in each]
    decisions = Decisions.at(scores, thresholds) if len(thresholds) == len(scores) else None
    metrics |= rates_in_use(scores, metrics["eer"], decisions)
    if not study.folds[0].pairwise:
        metrics |= rates_by_condition(scores, table, metrics["eer"])
        metrics["eer_by_probe"] = eer_by_probe(scores, table, protocol.lengths, metrics["eer"])
        n_sessions = max(d.get("n_enroll_sessions", audit.visits.n_sessions) for d in details)
        whole = {str(n_sessions): metrics["mean"]["eer"]}
        metrics["eer_by_sessions"] = mean_over_folds(details, "eer_by_sessions") | whole
        metrics["eer_by_enrollment"] = mean_over_folds(details, "eer_by_enrollment")
        metrics |= group_rates(scores, study.source.groups, decisions)
    if settings.get("controls", True):
        study.data.without_pool().prepare_data()  # Other jobs may have run the folds.
        metrics["controls"] = control_rates(study.data, study.folds)
    if is_calibrated:
        metrics["cllr"] = cllr(Trials(scores).genuine(), Trials(scores).impostors())
    for entry, fold in zip(metrics["folds"], folds, strict=True):
        entry.update(fold.details)
    return metrics
