"""The result of ``run_experiment``, and how it becomes a run's folder."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from inspect import Parameter
from pathlib import Path
from typing import Any, NamedTuple

from eegdl.errors import InputError, listing
from eegdl.evaluation.scores import FoldScores
from eegdl.files import with_home, write_json
from eegdl.models import Model
from eegdl.progress import note
from eegdl.protocols.audit import Audit
from eegdl.recordings import Folder, Recording
from eegdl.reports.embedding_map import MAP_FILE
from eegdl.runs.folder import fold_folder, opened_run, write_collected
from eegdl.runs.saved_model import SavedModel
from eegdl.runs.study import Study
from eegdl.settings.describe import RecordsArguments, describe
from eegdl.settings.instantiate import parameters_of, unwrapped
from eegdl.settings.trust import foreign_targets

# Not saved, because loading a model derives them from the data.
_FROM_THE_DATA = ("input_spec", "n_subjects")
_ONLY_FOR_TRAINING = ("objective", "optimizer", "scheduler")


class Setup(NamedTuple):
    """What a run's folder needs besides the result. A source is ``None`` if it was in memory."""

    study: Study
    sources: Mapping[str, RecordsArguments | None]
    inputs: Callable[..., Any]
    trainer: Mapping[str, Any]
    saved: list[SavedModel]
    points: dict[str, Any] | None


class _Fields(NamedTuple):
    scores: list[FoldScores]
    metrics: dict[str, Any]
    audit: Audit
    models: list[Model]


class Result(_Fields):
    """What ``run_experiment`` returns.

    Attributes
    ----------
    scores
        For each fold, its ``scores`` of shape ``(n_probes, n_enrolled)``, the true ``subjects`` of
        the rows, and the ``claims`` of the columns.
    metrics
        What a run's ``metrics.json`` would hold. Rates such as ``"eer"`` are fractions.
    audit
        ``leakage`` has a sentence for each leak. ``same_session`` says whether enrollment and
        probes share a session, and ``visits.same_day`` whether they share a day.
    models
        The trained and enrolled model of each fold.
    """

    _setup: Setup

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        # The recordings cannot be pickled, so a result that leaves its process cannot be saved.
        return Result, tuple(self)

    def save(self, folder: Path | str, name: str | None = None) -> Path:
        """Write a run's folder, as ``python -m eegdl.train`` does.

        No EEG is written. If the recordings were in memory, ``evaluate`` needs ``data.root``.

        Parameters
        ----------
        folder
            A new or empty folder.
        name
            The model's name in results. The default is the name of its class.

        Returns
        -------
        The folder.
        """
        if not hasattr(self, "_setup"):
            raise InputError("This result is a copy.\nSave the one that run_experiment returned.")
        if (folder := with_home(folder)).exists() and (folder.is_file() or any(folder.iterdir())):
            raise InputError(f"{folder} is not an empty folder.\nChoose another.")
        setup, metrics = self._setup, self.metrics | {"model": name or self.metrics["model"]}
        settings, missing = _settings(setup, metrics)
        with opened_run(settings, setup.study, folder):
            for fold, saved in zip(self.scores, setup.saved, strict=True) if not missing else ():
                own = settings | {k: settings[k] | saved.settings[k] for k in ("data", "protocol")}
                replace(saved, settings=own).save(fold_folder(folder, fold.fold))
            if setup.points:
                write_json(fold_folder(folder, self.scores[0].fold) / MAP_FILE, setup.points)
            write_collected(folder, metrics, setup.study, self.scores)
        if missing:
            note(
                f"The results are saved, but not the models: settings cannot express "
                f"{listing(missing)}. Pass a class or a partial of one, from the top of a module."
            )
        elif any(each.startswith("__main__.") for each in foreign_targets(settings["model"])):
            note("Only this script can load the models. For others, move its classes to a module.")
        return folder


def _settings(setup: Setup, metrics: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Express the experiment as settings. Also return the keys that cannot be expressed."""
    missing = []

    def spec_of(key: str, target: Any, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Defaults are written out, so that a later change of them does not affect the run."""
        defaults = {n: p.default for n, p in parameters_of(target).items()}
        spec = {"_target_": f"{target.__module__}.{target.__qualname__}"}
        missing.extend([key] * ("<" in spec["_target_"]))
        for name, value in (defaults | dict(arguments)).items():
            try:
                spec |= {} if value is Parameter.empty else {name: describe(value)}
            except TypeError:
                missing.extend([f"{key}.{name}"] * (name in arguments))
        return spec

    def source_spec(name: str, source: RecordsArguments | None) -> dict[str, Any]:
        if source is None:
            example = (
                setup.study.matched.cohorts[name][0] if name else setup.study.data.stacks[0][0]
            )
            spec = spec_of("recordings", Folder, _settings_that_give(example, setup.study))
            return spec | {"_target_": "eegdl.recordings.Folder"}
        spec = spec_of("recordings", type(source), source._constructor_arguments)
        return spec | ({"root": describe(Path(spec["root"]))} if spec.get("root") else {})

    model, protocol = setup.saved[0].model, setup.study.protocol
    kind, _, keywords = unwrapped(setup.inputs)
    data, *cohorts = ((name, source_spec(name, each)) for name, each in setup.sources.items())
    settings = {
        "name": metrics["model"],
        "seed": metrics["seed"],
        "data": data[1],
        "input": spec_of("inputs", kind, keywords),
        "protocol": spec_of("protocol", type(protocol), protocol._constructor_arguments),
        "model": _without_data(spec_of("model", type(model), model._constructor_arguments)),
        "trainer": {name: _described(value) for name, value in setup.trainer.items()},
    }
    if setup.study.same_people is not None:
        settings["same_people"] = setup.study.same_people
    missing = [each for each in missing if each.removeprefix("model.") not in _ONLY_FOR_TRAINING]
    return settings | ({"background": dict(cohorts)} if cohorts else {}), missing


def _settings_that_give(recording: Recording, study: Study) -> dict[str, Any]:
    """The ``Folder`` arguments that reproduce this recording's cleaning, rate and events."""
    cleaning = asdict(recording.cleaning)
    settings = cleaning | {"reference": cleaning["reference"] or None, "sfreq": recording.sfreq}
    settings["bad_channels"] = "repair" if recording.screening else "keep"
    if not (recording.events and recording.event_names):
        return settings
    names = {name for stack in study.data.stacks for name in stack[0].event_names}
    first = recording.events[0]
    offset = first - recording.markers.get(recording.event_names[0], first)
    return settings | {"events": sorted(names), "event_offset": round(offset, 6)}


def _described(value: Any) -> Any:
    try:
        return describe(value)
    except TypeError:
        return type(value).__name__


def _without_data(spec: Any) -> Any:
    if isinstance(spec, list):
        return [_without_data(each) for each in spec]
    if not isinstance(spec, dict):
        return spec
    return {name: _without_data(each) for name, each in spec.items() if name not in _FROM_THE_DATA}
