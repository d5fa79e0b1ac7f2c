"""Score the saved models of a run again."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import StrictBool

from eegdl.errors import InputError, did_you_mean, listing
from eegdl.evaluation.evaluator import Evaluator
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.protocols.audit import Seen
from eegdl.recordings.public.moabb import unpickles
from eegdl.runs.folder import FinishedFold, fold_folder, opened_run, write_results
from eegdl.runs.saved_model import SavedModel, load_model
from eegdl.runs.study import Settings, Study, plan_study
from eegdl.runs.weights_audit import audit_weights
from eegdl.settings.instantiate import checked
from eegdl.settings.start import saved_folds
from eegdl.training.launcher import Outcome, launch
from eegdl.training.trainer import Training

# Any other setting would either change the model's input or have no effect.
_CHANGEABLE = (
    "data.",
    "protocol.",
    "model.fuse_channels",
    "input.cache_dir",
    "trainer.accelerator",
    "trainer.devices",
)


def evaluate(
    run: Path, changes: Mapping[str, Any], folder: Path, trust: Sequence[str] = ()
) -> Outcome:
    """Score each fold's probes with its saved model, and write the results into ``folder``.

    ``changes`` maps dotted keys such as ``data.root`` to new values. The key ``protocol`` replaces
    the whole section, and ``trainer="ddp"`` uses all devices. Rank zero returns the metrics.
    """
    settings = saved_settings(run, changes, trust)
    training = Training(**settings["trainer"])
    with training.process_group():
        study, load = saved_study(run, settings, trust)
        first = load(study.folds[0])
        model = first.model
        if training.must_launch(model):
            return launch(partial(evaluate, run, changes, folder, trust), training.n_processes)
        if not (ranks := training.ranks_for(model, trains=False)):
            return None
        with opened_run(settings, study, folder, ranks):
            study.data.prepare_data(training.device)
            evaluator = Evaluator(study.data, training.device, model.has_fixed_embedding, ranks)
            pending = progress(study.folds, "Folds", "fold")
            folds, seen = zip(
                *(_rescore(load(f), study, f, evaluator) for f in pending), strict=True
            )
            if not ranks.is_rank_zero:
                return None
            audit = study.audit(seen, model, [each.details for each in folds], first.start_times)
            return write_results(folder, settings, study, folds, audit, model.is_calibrated)


def saved_settings(run: Path, changes: Mapping[str, Any], trust: Sequence[str]) -> dict[str, Any]:
    """Read the settings of a run's saved models, and apply ``evaluate``'s ``changes``."""
    if not (folders := [each for each in saved_folds(run) if each != run]):
        raise InputError(
            f"{run} holds no saved model.\nName the folder that python -m eegdl.train printed, "
            "which contains files such as fold0/model.json."
        )
    if "data" in changes:
        raise InputError(
            "A saved model scores the people that it has enrolled.\nTo enroll and score those of "
            f"other data, run python -m eegdl.train model.init_from={run} trainer.max_epochs=0 "
            f"data={changes['data']}, with that data's settings."
        )
    # Two saved runs can differ only in the trainer's settings, which are not saved. The path
    # distinguishes their evaluations.
    return _changed_settings(load_model(folders[0], trust), changes) | {"saved_run": str(run)}


def saved_study(
    run: Path, settings: Settings, trust: Sequence[str]
) -> tuple[Study, Callable[[Fold], SavedModel]]:
    """Return the study, and a function that loads a fold's model and checks that it fits."""
    study, folders = plan_study(settings), saved_folds(run)
    if missing := [f.number for f in study.folds if fold_folder(run, f.number) not in folders]:
        raise InputError(
            f"{run} has no model for fold {listing(missing)}.\n"
            f"Set protocol.folds to those it has: {listing(each.name for each in folders)}."
        )

    def load(fold: Fold) -> SavedModel:
        saved = load_model(fold_folder(run, fold.number), trust, **settings["model"])
        _check_compatible(saved, study, fold)
        return saved

    return study, load


def _rescore(
    saved: SavedModel, study: Study, fold: Fold, evaluator: Evaluator
) -> tuple[FinishedFold, Seen]:
    evaluator.forget_embeddings()
    evaluator.use_repair(saved.repair)
    scores = evaluator.score(saved.model, fold, saved.subjects)
    fixed = {} if saved.threshold is None else {"threshold": saved.threshold}
    unseen = study.protocol.tests_unseen_subjects
    found = audit_weights(saved.model, study.data, fold, unseen, study.same_people, is_saved=True)
    return FinishedFold(scores, saved.model.diagnostics() | fixed | found), saved.seen


def _changed_settings(saved: SavedModel, changes: Mapping[str, Any]) -> dict[str, Any]:
    devices = "auto" if changes.get("trainer") == "ddp" else 1
    settings = {**saved.settings, "trainer": {"accelerator": "auto", "devices": devices}}
    if spec := changes.get("protocol"):
        settings["protocol"] = spec | ({"seed": settings["seed"]} if "seed" in spec else {})
    # A saved model is untrusted: it must not choose the cache directory or the download URL.
    settings["input"] = settings["input"] | {"cache_dir": None}
    settings["data"] = settings["data"] | {"channels": list(saved.input_spec.channels)}
    settings["data"].pop("url", None)
    name = settings["data"].get("name") if "data.name" not in changes else None
    if name and settings["data"]["_target_"].endswith(".MOABB") and unpickles(name):
        raise InputError(
            f"MOABB unpickles the files of {name}, so a saved model may not choose them.\n"
            f"If you trust the run and its data.root, add data.name={name}."
        )
    known = [
        f"{group}.{name}"
        for group, section in settings.items()
        if isinstance(section, dict)
        for name in section
        if f"{group}.{name}".startswith(_CHANGEABLE) and name not in ("_target_", "target_fmr")
    ]
    for key, value in changes.items():
        if key in ("controls", "same_people"):
            settings[key] = checked(value, StrictBool, key)
        if key in ("protocol", "trainer", "controls", "same_people"):
            continue
        if key not in [*known, "data.url"]:
            raise InputError(
                f"{key} cannot be changed for a saved model.{did_you_mean(key, known)}\n"
                f"These can: protocol, trainer, controls, same_people, {listing(known, 30)}."
            )
        group, field = key.split(".")
        settings[group] = settings[group] | {field: value}
    return settings


def _check_compatible(saved: SavedModel, study: Study, fold: Fold) -> None:
    """Raise ``InputError`` if the saved model cannot validly score this fold."""
    expected, actual = saved.input_spec, study.data.input_spec
    if expected != actual:
        raise InputError(
            f"The model takes samples of shape {expected.shape} at {expected.sfreq:g} Hz from "
            f"{listing(expected.channels, 4)}; this data gives {actual.shape} at "
            f"{actual.sfreq:g} Hz from {listing(actual.channels, 4)}.\n"
            "Match data.sfreq, data.channels and the number of runs."
        )
    probes = study.data.table[fold.probe]
    if study.protocol.tests_unseen_subjects:
        fitted = {*saved.seen["background"].subjects, *saved.seen["development"].subjects}
        was_for_unseen_subjects = saved.settings["protocol"]["_target_"].endswith("UnseenSubjects")
        if not was_for_unseen_subjects or fitted & set(probes.subjects):
            raise InputError(
                "The model was fitted on people who would be tested here, so they are not unseen.\n"
                "Start a new run with eegdl.train protocol=unseen_subjects."
            )
    was_pairwise = len(set(saved.subjects)) < len(saved.subjects)
    same_pairs = fold.pairwise and was_pairwise and saved.seen["enroll"].matches(probes)
    if (fold.pairwise or was_pairwise) and not same_pairs:
        raise InputError(
            "protocol=all_pairs compares one set of windows with itself, so both runs must use it, "
            "on the same windows.\nStart a new run with eegdl.train."
        )
    if not set(saved.subjects) & set(probes.subjects):
        raise InputError(
            "Nobody who is probed is enrolled, so there is no genuine score.\n"
            f"Add some of {listing(saved.subjects)} to data.subjects. To enroll others, train with "
            "model.init_from=RUN trainer.max_epochs=0."
        )
