"""Measure what the saved models of a run rely on."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from eegdl.errors import InputError
from eegdl.evaluation.ablation import CHANGES, altered_scores, components_of
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores, Trials
from eegdl.files import require_writable
from eegdl.progress import progress
from eegdl.reports.explanation import write_explanation
from eegdl.runs.evaluation_run import saved_settings, saved_study
from eegdl.training.trainer import Training

FORMAT_VERSION = 1


def explain(
    run: Path, changes: Mapping[str, Any], folder: Path, trust: Sequence[str] = ()
) -> dict[str, Any]:
    """Score a run's probes with each component altered, and write the result into ``folder``.

    ``changes`` are those of ``evaluate``. Returns the content of ``explanation.json``.
    """
    settings = saved_settings(run, changes, trust)
    if (training := Training(**settings["trainer"])).n_processes > 1:
        raise InputError("eegdl explain uses one device.\nLeave out trainer=ddp.")
    study, load = saved_study(run, settings, trust)
    require_writable(folder)
    study.data.prepare_data(training.device)
    evaluator = Evaluator(study.data, training.device, share_embeddings=False)
    components = components_of(study.data.input_spec)
    whole, altered = [], defaultdict[tuple[int, str], list[FoldScores]](list)
    for fold in progress(study.folds, "Folds", "fold"):
        saved = load(fold)
        evaluator.forget_embeddings()
        evaluator.use_repair(saved.repair)
        whole.append(evaluator.score(saved.model, fold, saved.subjects))
        steps = [*product(enumerate(components), CHANGES)]
        for (n, component), change in progress(steps, "Altering the probes", "change"):
            context = evaluator, saved.model, fold, saved.subjects
            if scores := altered_scores(*context, component, change):
                altered[n, change].append(scores)
    rows = [
        {"name": each.name, "band": each.band, "channels": each.channels}
        | {change: _eer(altered[n, change]) for change in CHANGES}
        for n, each in enumerate(components)
    ]
    explanation = {
        "format_version": FORMAT_VERSION,
        "model": settings["name"],
        "data": study.source.name,
        "simulated": study.source.is_simulated,
        "eer": _eer(whole),
        "components": rows,
    }
    write_explanation(explanation, folder)
    return explanation


def _eer(folds: Sequence[FoldScores]) -> float | None:
    return float(Trials(folds).curve().eer()) if folds else None
