"""Keep users' code, YAML files, saved models and runs from earlier releases working.

Add a row to these tables whenever a released name or default changes.
"""

from typing import Any

MOVED_MODULES = {
    "eegdl.evaluation.training": "eegdl.training.trainer",
    "eegdl.layout": "eegdl.networks.input_spec",
    "eegdl.search": "eegdl.evaluation.search",
    "eegdl.search.elimination": "eegdl.evaluation.search.elimination",
    "eegdl.search.nsga2": "eegdl.evaluation.search.nsga2",
    "eegdl.tracking": "eegdl.reports.tracking",
}

_SELECTION: dict[str, Any] = {"crop": None, "exclude": None}
_NO_CLEANING = {"offset": "keep", "highpass": None, "notch": None, "reference": None}
_SIDES: dict[str, Any] = {"skip_incomplete": False}
# These two only add figures to a result, so earlier runs may have today's defaults.
_LENGTHS: dict[str, Any] = {"lengths": [2, 4, 10, 30]}
_SESSION_COUNTS: dict[str, Any] = {"session_counts": [1, 2, 4, 8]}
_PLAIN_BATCHES: dict[str, Any] = {"crop": False, "new_identities": False, "min_batches": 1}
_PLAIN_BATCHES |= {"hold_out": True}
_PLAIN_TRAINING = {"scaling": "standardize", "loss": "aam", "per_person": 4, "lr": 3e-3}
# Arguments that were added since release 0.1, by class, with the value that gives its behaviour.
# A stored model or run that lacks the argument gets this value, whatever today's default is.
ADDED_ARGUMENTS: dict[str, dict[str, Any]] = {
    "Aperiodic": {"fast": False},
    "Autoencoder": {"masked": False},
    "BandWindows": {"filter": "narrow"},
    "Cosine": {"weighted": False, "float32": False},
    "Embedder": {"cohort_share": 0.05} | _PLAIN_BATCHES,
    "CubeCodes": {"filter": "narrow", "hosvd": True, "ica_iterations": 200},
    "FladbyFeatures": {"peak_from": 1.0},
    "Fusion": {"weighted": False},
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
# Keys that were added since release 0.2, by section, with the value that switches each off.
OPTIONAL_KEYS: dict[str, dict[str, Any]] = {
    "data": {"interpolate": False, "crop_from": None, "subject_key": None},
    "protocol": {"max_training_subjects": None},
    "trainer": {"compile": False},
    "model": {"init_from": None, "weights": None, "keep_back_end": False, "freeze": False},
}
# Like ADDED_ARGUMENTS, for arguments that release 0.1 had, with another default.
CHANGED_DEFAULTS: dict[str, dict[str, Any]] = {
    "CubeCodes": {"bands": [[4, 8], [8, 14], [14, 30]]},
    "Embedder": _PLAIN_TRAINING | {"augment": None},
}
# What ``recipe=plain`` sets: the way in which encoders trained before release 0.3.
PLAIN_RECIPE: dict[str, dict[str, Any]] = {
    "embedder": {f"model.{name}": value for name, value in _PLAIN_BATCHES.items()}
    | {f"model.{name}": value for name, value in _PLAIN_TRAINING.items()}
    | {"model.augment.shift": 2.0, "model.augment.noise": 0.5}
    | {"model.augment.drop": 0.005, "model.augment.blink": 0.1},
    "model=eegnet": {"model.lr": 1e-2},
    "model=encoder": {"model.weight_decay": 0.0},
}
_BACKBONES = ("efficientnet_b0", "inceptionv3", "mobilenetv2", "resnet50", "xception")
_CHOICES_OF_0_2: dict[str, dict[str, Any]] = PLAIN_RECIPE | {
    "benchmark=lee2019_days": {"data.crop_from": None},
    "feature=fladby": {"model.feature.peak_from": 1.0},
    "feature=ratio_bands": {"model.feature.peak_from": 1.0},
    "model=brainprint": {"model.scaling": "standardize", "trainer.max_epochs": 1},
    "model=brainprint_v1": {"model.scaling": "standardize"},
    "model=fusion": {"model.weighted": False},
}
_CHOICES_OF_0_1: dict[str, dict[str, Any]] = _CHOICES_OF_0_2 | {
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
        "model.scaling": "standardize",
        "model.scorer.weighted": False,
        "model.scorer.float32": False,
        "model.lr": 2e-3,
        "model.cohort_share": 0.05,
        "trainer.max_epochs": 3,
    },
    "protocol=unseen_subjects": {"protocol.refit": False},
    "scorer=autoencoder": {"paper.masked": False},
    **{f"model={name}": {"paper.epochs": 8} for name in _BACKBONES},
}
# What a choice in conf/ set in a release, where it sets something else today. A run or a sweep that
# the release has started goes on with these values.
CHANGED_CHOICES = {"0.1": _CHOICES_OF_0_1, "0.2": _CHOICES_OF_0_2}

_CLASSIFIER = "pretrained image optimizer lr schedule weight_decay label_smoothing".split()  # noqa: SIM905
_DETECTOR = "model.scorer.detector"
# The key that each ``paper.NAME`` stands for, by the choices under which it applies.
PAPER_KEYS: dict[str, dict[str, str]] = {
    "": {"epochs": "trainer.max_epochs"},
    "specific/family=backbone": {name: f"model.{name}" for name in _CLASSIFIER},
    "specific/family=ocsvm": {n: f"{_DETECTOR}.{n}" for n in ("nu", "gamma", "standardize")}
    | {"svm_c": f"{_DETECTOR}.c", "feature": "thesis.feature"},
    "specific/family=autoencoder": {n: f"{_DETECTOR}.{n}" for n in ("masked", "error", "c")},
    "specific/paper=haga2020": {
        f"{table}.{name}": f"thesis.{table}.{name}"
        for table in ("common_False", "common_True")
        for name in ("c", *(f"{f}.{n}" for f in ("dwt", "pca", "emd") for n in ("nu", "gamma")))
    },
    "data=eegmmidb": {"eegmmidb_channels": "data.channels"},
    "protocol=intruders search=elimination": {"aside_for_elimination": "protocol.development"},
    "protocol=intruders": {"development_people": "protocol.development"},
    "experiment=larocca2014": {"select_on_probes": "protocol.select_on_probes"},
    "command=optimize": {"select_on_probes": "protocol.select_on_probes"},
    "hydra/launcher=submitit_slurm": {"accelerator": "trainer.accelerator"},
}


def upgrade_checkpoint(checkpoint: dict[str, Any]) -> None:
    """Move the loss's parameters of an ``Embedder`` from before release 0.3 into its objective."""
    if "reference" in checkpoint:
        return
    state = checkpoint["state_dict"]
    if "centres" in state:
        # They were the model's first parameter, and are now its last.
        for optimizer in checkpoint.get("optimizer_states", ()):
            indices = optimizer["param_groups"][0]["params"]
            indices.append(indices.pop(0))
    for name in [name for name in state if name.partition(".")[0] in ("centres", "criterion")]:
        state[f"objective.{name}"] = state.pop(name)
