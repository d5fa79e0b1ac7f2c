"""Run an experiment on Python objects, with no Hydra and no run directory."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from copy import deepcopy
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lightning.pytorch.loggers.logger import DummyLogger, Logger
from torch import nn

from eegdl.datamodules import DataModule, Evoked, Windows
from eegdl.errors import InputError
from eegdl.models import Model
from eegdl.models.warm_start import TrainedInput, pretrained_input, trained_input
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold, Protocol
from eegdl.recordings import Recording, Source
from eegdl.recordings.in_memory import (
    RecordingList,
    SavedObjects,
    holds_mne_objects,
    saved_to_files,
)
from eegdl.reports.tracking import Tracker
from eegdl.runs.fold_run import run_folds, seeded_model
from eegdl.runs.folder import collect_metrics
from eegdl.runs.matching import other_cleaning
from eegdl.runs.model_check import check_folds, input_of_trained
from eegdl.runs.result import Result, Setup
from eegdl.runs.study import data_arguments, make_study
from eegdl.settings.instantiate import call_with, unwrapped
from eegdl.settings.start import start_folder
from eegdl.training.trainer import Training


def run_experiment(
    recordings: Source | Sequence[Recording] | Mapping[Any, Any] | Any,
    protocol: Protocol,
    model: Model | Callable[..., Model],
    inputs: Callable[..., DataModule] = Windows,
    *,
    seed: int = 0,
    max_epochs: int = 8,
    logger: Logger | None = None,
    background: Mapping[str, Any] | None = None,
    same_people: bool | None = None,
    controls: bool = True,
    **trainer: Any,
) -> Result:
    """Train, enroll and score a model in each fold of a protocol, and audit the result.

    It takes the same steps as ``python -m eegdl.train``, on one device.

    Parameters
    ----------
    recordings
        A source such as ``EEGMMIDB(...)`` or ``Folder(...)``, a list of ``Recording``, or MNE
        objects as ``{subject: {session: raw}}`` or ``{subject: {session: {run: raw}}}``.
        Or the result of ``from_arrays``, or a data set of MOABB or of braindecode.
    protocol
        Splits the data, such as ``CrossSession()`` or ``UnseenSubjects()``.
    model
        A factory, such as ``partial(Embedder, network=MyNet)``. Each fold calls it with whichever
        of ``input_spec``, ``n_subjects``, ``sfreq`` and ``channels`` it asks for. Or a model, which
        each fold copies. If it was trained before, the audit checks what it has seen.
    inputs
        The class of the data module, or a partial such as ``partial(Windows, window=4)``.
    seed
        Seeds the global random generators, for the weights and the order of the batches.
    max_epochs
        The most epochs to train in each fold.
    logger
        A Lightning logger for the training curves of all folds.
    background
        Further cohorts for an encoder to train on, by name, in any form that ``recordings`` takes.
    same_people
        Whether equal names mean the same person in the tested data and in ``background`` or the
        training data of earlier weights. Needed only if private data sets share names.
    controls
        Whether to also score the controls: offsets, mains hum and the nearest enrolled sample.
    **trainer
        ``optimizer`` and ``scheduler`` as factories, ``callbacks``, and other arguments of
        Lightning's ``Trainer``. Each fold gets its own copies of the callbacks.

    Returns
    -------
    The scores, the metrics, the audit and the fitted models. Its ``save`` writes a run's folder.
    """
    training = Training(max_epochs, **trainer)
    if training.n_processes > 1:
        raise InputError("run_experiment uses one device.\nFor DDP, use eegdl.train trainer=ddp.")
    if not isinstance(protocol, Protocol):
        raise InputError("protocol is not a Protocol.\nPass an instance, such as CrossSession().")

    if not isinstance(background := background or {}, Mapping):
        raise InputError('background needs names.\nPass a dictionary, such as {"muse": Muse()}.')
    keywords = unwrapped(model)[2]

    def make_model(fold: int, input_spec: InputSpec, n_subjects: int) -> Any:
        if isinstance(model, nn.Module):
            return deepcopy(model)
        # Without a copy, a network instance would keep its weights from one fold to the next.
        factory = deepcopy(model)
        if run := keywords.get("init_from"):
            factory = partial(factory, init_from=start_folder(run, fold))
        return call_with(factory, "model", **data_arguments(input_spec, n_subjects))

    def new_model(fold: Fold) -> Model:
        return seeded_model(partial(make_model, fold.number), seed, study, fold)

    parts = (each for each in (model, *keywords.values()) if isinstance(each, nn.Module))
    trained = next(map(TrainedInput, filter(None, map(input_of_trained, parts))), None)
    trained = trained_input(keywords["init_from"]) if keywords.get("init_from") else trained
    if network := keywords.get("network"):
        trained = trained or pretrained_input(keywords.get("pretrained"), unwrapped(network)[2])
    with ExitStack() as stack:
        stack.enter_context(training.process_group())
        make_data = partial(call_with, inputs, "input")
        if not all(isinstance(each, Source) for each in (recordings, *background.values())):
            # Changes to objects in memory cannot be detected, so their cache is temporary.
            make_data = partial(
                make_data, cache_dir=Path(stack.enter_context(TemporaryDirectory()))
            )
        source = _as_source(recordings, kind := unwrapped(inputs)[0], stack)
        cohorts = {name: _as_source(each, kind, stack) for name, each in background.items()}
        others = partial(make_model, 0), trained, cohorts, same_people
        study = make_study(source, protocol, make_data, kind, *others)
        if (run := keywords.get("init_from")) and isinstance(recordings, Source):
            study.matched.notes += other_cleaning(run, recordings._constructor_arguments)
        unfitted = new_model(study.folds[0])
        check_folds(unfitted, study, training)
        training.ranks_for(unfitted)
        settings: dict[str, Any] = {"data": {}, "protocol": {}}
        is_fixed, tracker = unfitted.has_fixed_embedding, _SharedLogger(logger)
        results = run_folds(settings, study, new_model, is_fixed, training, tracker)
        saved, folds, maps = zip(*results, strict=True)
        audit = study.audit([each.seen for each in saved], unfitted, [f.details for f in folds])
        names = {"name": type(unfitted).__name__, "seed": seed, "controls": controls}
        metrics = collect_metrics(names, study, folds, audit, unfitted.is_calibrated)
    result = Result([each.scores for each in folds], metrics, audit, [each.model for each in saved])
    given = {"": recordings, **background}
    sources = {name: each if isinstance(each, Source) else None for name, each in given.items()}
    options = {"max_epochs": max_epochs, **trainer}
    result._setup = Setup(study, sources, inputs, options, [*saved], maps[0])
    return result


class _SharedLogger(Tracker):
    """Sends the curves of all folds to one logger."""

    def __init__(self, shared: Logger | None) -> None:
        self.shared = shared or DummyLogger()

    def logger(self, fold: int, folder: Path) -> Logger:
        return self.shared


def _as_source(recordings: Any, kind: Any, stack: ExitStack) -> Source:
    if holds_mne_objects(recordings):
        root = Path(stack.enter_context(saved_to_files(recordings)))
        return SavedObjects(root, events="all" if kind is Evoked else None)
    return recordings if isinstance(recordings, Source) else RecordingList(list(recordings))
