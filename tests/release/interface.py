"""Describe what users may rely on, so that a release can be compared with today's code.

To pin a release, check it out and run ``python -m tests.release.interface > FILE.yaml``.
"""

import inspect
import re
from importlib import import_module

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

from tests.helpers import ROOT

CONF = ROOT / "conf"
# The table of docs/api.md. None stands for the module's __all__.
PUBLIC = {
    "eegdl": ["run_experiment"],
    "eegdl.errors": ["InputError"],
    "eegdl.recordings": ["Recording", "EEGMAT", "EEGMMIDB", "Folder", "MOABB", "Muse", "Simulated"],
    "eegdl.from_mne": ["train_on"],
    "eegdl.protocols": [
        *("AllPairs", "CrossRun", "CrossSession", "Intruders", "RandomKFold", "SegmentCV"),
        *("TimeBlocked", "UnseenSubjects"),
    ],
    "eegdl.datamodules": ["Windows", "BandWindows", "CubeCodes"],
    "eegdl.features": None,
    "eegdl.scoring": None,
    "eegdl.metrics": ["EER", "AUC", "FNMRAtFMR", "MinDCF", "CMC"],
    "eegdl.models": ["Model", "Autoencoder", "Classifier", "Embedder", "Matcher"],
    "eegdl.objectives": None,
    "eegdl.login": ["Login", "Decision", "Refused"],
    "eegdl.runs.saved_model": ["load_model"],
}


def imported(path):
    module, name = path.rsplit(".", 1)
    return getattr(import_module(module), name)


def parameters_of(function):
    """The parameters in order, each as ``name`` or ``name=default``. Keyword-only ones get a *."""
    spelled = (
        "*" * (each.kind is each.KEYWORD_ONLY) + str(each.replace(annotation=each.empty))
        for each in inspect.signature(function).parameters.values()
    )
    return [re.sub("<function.*>", "<function>", each) for each in spelled]


def members_of(cls):
    """The methods' parameters, and None for other attributes. Libraries' members are left out."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("eegdl.")]
    names = {name for base in own for name in vars(base) if name == "__init__" or name[0] != "_"}
    members = {name: getattr(cls, name) for name in sorted(names)}
    return {n: parameters_of(m) if inspect.isfunction(m) else None for n, m in members.items()}


def public_names():
    paths = [
        f"{module}.{name}"
        for module, names in PUBLIC.items()
        for name in names or import_module(module).__all__
    ]
    return {
        path: members_of(each) if inspect.isclass(each := imported(path)) else parameters_of(each)
        for path in paths
    }


def composed(command, overrides):
    """The config of a command line, with Hydra's own part."""
    import_module("eegdl.cli.naming").register_resolvers()
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        config = hydra.compose(
            command, [*overrides.split(), "hydra.mode=MULTIRUN"], return_hydra_config=True
        )
    HydraConfig.instance().set_config(config)
    return config


def keys_of(command, overrides):
    def paths(node, prefix):
        for name, value in node.items():
            yield prefix + name
            if isinstance(value, dict):
                yield from paths(value, f"{prefix}{name}.")

    config = OmegaConf.to_container(composed(command, overrides))
    sweeper = config.pop("hydra")["sweeper"] if "sweeper" in overrides else {}
    config.pop("hydra", None)
    return sorted([*paths(config, ""), *paths(sweeper, "hydra.sweeper.")])


def folders_of(overrides):
    """Where a sweep puts this job. A sweep resumes only if these names stay the same."""
    config = composed("train", overrides)
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        return [config.hydra.sweep.dir, config.hydra.sweep.subdir]


def settings_of(overrides):
    config = composed("train", overrides)
    return import_module("eegdl.cli.configs").job_settings(config)


def choices():
    """One command line for each file of each config group."""
    for path in sorted(CONF.glob("*/**/*.yaml")):
        if (group := path.parent.relative_to(CONF).as_posix()).startswith("specific/"):
            continue
        model = "model=mcl " if group in ("feature", "scorer") else ""
        model = "model=encoder " if group == "objective" else model
        yield "optimize" if group == "search" else "train", f"{model}{group}={path.stem}"


def class_paths():
    texts = (path.read_text(encoding="utf-8") for path in CONF.rglob("*.yaml"))
    return sorted({path for text in texts for path in re.findall(r"_target_: (\S+)", text)})


if __name__ == "__main__":
    description = {
        "names": public_names(),
        "class_paths": {path: [path.rpartition(".")[2]] for path in class_paths()},
        "config_keys": {f"{c} {o}": " ".join(keys_of(c, o)) for c, o in choices()},
        "sweep_folders": {o: folders_of(o) for c, o in choices() if c == "train"},
    }
    print(yaml.safe_dump(description, default_flow_style=None, width=10**6))
