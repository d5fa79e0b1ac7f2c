"""Keep users' code, YAML files, saved models and runs from earlier releases working.

Add a row to these tables whenever a released name or default changes.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED_MODULES = {
    "eegdl.evaluation.training": "eegdl.training.trainer",
    "eegdl.search": "eegdl.evaluation.search",
    "eegdl.search.elimination": "eegdl.evaluation.search.elimination",
    "eegdl.search.nsga2": "eegdl.evaluation.search.nsga2",
    "eegdl.tracking": "eegdl.reports.tracking",
}
# Attributes of models, scorers and detectors.
RENAMED_ATTRIBUTES = {
    "enroll_instead": "reenroll",
    "enrolls_apart": "enrolls_independently",
    "enrolls_newcomers": "enrolls_unseen_subjects",
    "findings": "diagnostics",
    "held": "get_templates",
    "holding": "with_templates",
    "layout": "input_spec",
    "learner": "trainable_part",
    "least_windows": "min_windows",
    "rehearses": "selects_threshold",
}
# Arguments that ``Model.enroll`` may pass to its ``embedded`` callback.
RENAMED_PARTS = {"rehearsal_enroll": "development_enroll", "rehearsal_probe": "development_probe"}

_SELECTION: dict[str, Any] = {"crop": None, "exclude": None}
_NO_CLEANING = {"offset": "keep", "highpass": None, "notch": None, "reference": None}
_SIDES: dict[str, Any] = {"skip_incomplete": False}
# These two only add figures to a result, so earlier runs may have today's defaults.
_LENGTHS: dict[str, Any] = {"lengths": [2, 4, 10, 30]}
_SESSION_COUNTS: dict[str, Any] = {"session_counts": [1, 2, 4, 8]}
# Arguments that were added since release 0.1, by class, with the value that gives its behaviour.
# A stored model or run that lacks the argument gets this value, whatever today's default is.
ADDED_ARGUMENTS: dict[str, dict[str, Any]] = {
    "Aperiodic": {"fast": False},
    "Autoencoder": {"masked": False},
    "BandWindows": {"filter": "narrow"},
    "Cosine": {"weighted": False, "float32": False},
    "Embedder": {"confirm": False, "cohort_share": 0.05},
    "CubeCodes": {"filter": "narrow", "hosvd": True, "ica_iterations": 200},
    "Sum": {"weights": None},
    "EEGMMIDB": _SELECTION | _NO_CLEANING,
    "Folder": _SELECTION | {"same_day": None, "axes": None},
    "Simulated": _SELECTION | _NO_CLEANING,
    "CrossRun": _LENGTHS | _SIDES,
    "CrossSession": _LENGTHS | _SIDES | _SESSION_COUNTS,
    "Intruders": _LENGTHS | _SIDES | _SESSION_COUNTS,
    "SegmentCV": _LENGTHS,
    "TimeBlocked": _LENGTHS,
    "UnseenSubjects": _SIDES | _SESSION_COUNTS | {"refit": False},
}
# The same for arguments that release 0.1 had, with another default.
CHANGED_DEFAULTS: dict[str, dict[str, Any]] = {"CubeCodes": {"bands": [[4, 8], [8, 14], [14, 30]]}}
_BACKBONES = ("efficientnet_b0", "inceptionv3", "mobilenetv2", "resnet50", "xception")
# What a choice in conf/ set in release 0.1, where it sets something else today. A run or a sweep
# that release 0.1 has started goes on with these values.
CHANGED_CHOICES: dict[str, dict[str, Any]] = {
    "experiment=esener2023": {"paper.pretrained": False},
    "experiment=fladby2008": {"data.crop": None},
    "experiment=haga2020": {
        "paper.nu": 0.063,
        "paper.gamma": 0.061,
        "paper.c": 125.0,
        "paper.eegmmidb_channels": None,
    },
    "feature=aperiodic": {"model.feature.fast": False},
    "input=bands": {"input.filter": "narrow"},
    "input=cubecode": {
        f"input.{name}": value
        for name, value in (ADDED_ARGUMENTS["CubeCodes"] | CHANGED_DEFAULTS["CubeCodes"]).items()
    },
    "model=band_ratio_dtw": {"model.scorer.weights": None},
    "model=brainprint": {
        "model.encoder._target_": "eegdl.networks.brainprint.Brainprint",
        "model.encoder.n_dims": 512,
        "model.scorer.weighted": False,
        "model.scorer.float32": False,
        "model.lr": 2e-3,
        "model.confirm": False,
        "model.cohort_share": 0.05,
        "trainer.max_epochs": 3,
    },
    "protocol=unseen_subjects": {"protocol.refit": False},
    "scorer=autoencoder": {"paper.masked": False},
    **{f"model={name}": {"paper.epochs": 8} for name in _BACKBONES},
}

_ALIASES = RENAMED_ATTRIBUTES | {new: old for old, new in RENAMED_ATTRIBUTES.items()}


class KeepsReleasedNames:
    """Base class that lets a renamed attribute be read, set and overridden under either name."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        for name in _ALIASES.keys() & vars(cls).keys():
            if _ALIASES[name] not in vars(cls):
                setattr(cls, _ALIASES[name], vars(cls)[name])

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        is_renamed = name in _ALIASES and name in vars(self)
        # Do not shadow a submodule or method that a subclass happens to give the other name.
        if is_renamed and not callable(getattr(self, _ALIASES[name], None)):
            vars(self)[_ALIASES[name]] = value


class _MovedModuleImporter(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED_MODULES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED_MODULES[module.__name__])


sys.meta_path.insert(0, _MovedModuleImporter())
