"""Describe what users may rely on, so that a release can be compared with today's code.

To pin a release, copy this file into its tree and run ``python -m tests.release.interface``.
"""

import inspect
import re
from functools import cache
from importlib import import_module

import hydra
import yaml
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

from tests.helpers import ROOT

CONF = ROOT / "conf"
# The table of docs/api.md. None stands for the module's __all__.
PUBLIC = {
    "eegdl": ["run_experiment", "from_arrays", "embed"],
    "eegdl.errors": ["InputError"],
    "eegdl.recordings": ["Recording", "EEGMAT", "EEGMMIDB", "Folder", "MOABB", "Muse", "Simulated"],
    "eegdl.from_mne": ["train_on"],
    "eegdl.protocols": [
        *("AllPairs", "CrossRun", "CrossSession", "Intruders", "RandomKFold", "SegmentCV"),
        *("TimeBlocked", "UnseenSubjects"),
    ],
    "eegdl.datamodules": ["Windows", "BandWindows", "Evoked", "CubeCodes"],
    "eegdl.features": None,
    "eegdl.scoring": None,
    "eegdl.metrics": ["EER", "AUC", "FNMRAtFMR", "MinDCF", "CMC"],
    "eegdl.models": ["Model", "Autoencoder", "Classifier", "Embedder", "Matcher"],
    "eegdl.objectives": None,
    "eegdl.login": ["Login", "Headset", "Decision", "Refused"],
    "eegdl.runs.saved_model": ["load_model"],
}
SWEEPS = ["model=mcl", "seed=0 experiment=haga2020 logger=csv", "hydra/sweeper=optuna model=eegnet"]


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


@cache
def documented_words():
    """Each word that the manual sets as code, apart from the pages on internals and old names."""
    pages = {ROOT / "README.md", *ROOT.glob("docs/**/*.md")}
    pages -= {ROOT / "docs/architecture.md", ROOT / "docs/upgrading.md"}
    text = "".join(each.read_text(encoding="utf-8") for each in sorted(pages))
    code = " ".join(re.findall(r"```.*?```|`[^`\n]+`", text, re.DOTALL))
    return {"__init__", "train_dataloader", "val_dataloader", *re.findall(r"\b[a-z]\w*", code)}


def members_of(cls):
    """The parameters of eegdl's documented methods, and None for its other attributes."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("eegdl.")]
    names = {name for base in own for name in vars(base) if name in documented_words()}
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
    keys = [*paths(config, ""), *paths(sweeper, "hydra.sweeper.")]
    # The key paper stands for all that were under it.
    return sorted(each for each in keys if not each.startswith("paper."))


def folder_of(overrides):
    """Where a sweep goes. The same command resumes it only if this stays the same."""
    return composed("train", overrides).hydra.sweep.dir


def settings_of(overrides, folder=None):
    config = composed("train", overrides)
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        return import_module("eegdl.cli.configs").job_settings(config, folder)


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
    return sorted({path for text in texts for path in re.findall(r"_target_: (\w+\.\S+)", text)})


if __name__ == "__main__":
    keys = {f"{c} {o}": {*keys_of(c, o)} for c, o in choices()}
    common = set.intersection(*keys.values())
    description = {
        "names": public_names(),
        "class_paths": class_paths(),
        "common_keys": " ".join(sorted(common)),
        "config_keys": {line: " ".join(sorted(each - common)) for line, each in keys.items()},
        "sweep_folders": {o: folder_of(o) for o in SWEEPS},
    }
    print(yaml.safe_dump(description, default_flow_style=None, width=10**6))
