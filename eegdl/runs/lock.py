"""Lock the run directory, and reject a conflicting config."""

import platform
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib.metadata import packages_distributions, version
from pathlib import Path

import yaml
from filelock import Timeout

from eegdl import __version__
from eegdl.errors import InputError, listing
from eegdl.files import (
    exclusive,
    leftovers,
    read_versioned_json,
    sha256_of,
    with_home,
    write_json,
    write_text,
)
from eegdl.outputs import require_replaceable
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import Settings, Study
from eegdl.settings.config_hash import conflicts, digest, read_config
from eegdl.settings.instantiate import with_defaults
from eegdl.settings.start import model_parts, read_description, start_folder, start_of
from eegdl.settings.trust import foreign_targets
from eegdl.upgrade import upgrade_target

FORMAT_VERSION = 1

_WORK_FILES = ("metrics.json", "fold*/model.json", "fold*/last.ckpt")
# The other files that a run writes.
_OUTPUTS = (
    *("run.json", "config.yaml", "versions.json", "report.html", "channels.json"),
    *("scores.csv.gz", "scores.npz", "probes.csv.gz"),
)
_LIBRARIES = (
    *("torch", "lightning", "torchmetrics", "timm", "hydra-core"),
    *("numpy", "scipy", "mne", "pywavelets", "tensorly"),
)
_distributions = cache(packages_distributions)


@contextmanager
def locked(folder: Path, key: str) -> Iterator[None]:
    """Create and lock a directory. ``key`` is the setting that an error advises to change."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(exclusive(folder / ".lock", wait=False, patient=True))
        except Timeout as error:
            raise InputError(
                f"Another process is working in {folder}.\nWait for it, or choose another {key}."
            ) from error
        except OSError as error:
            raise InputError(
                f"Cannot write to {folder} ({error}).\nChoose another {key}."
            ) from error
        yield


@contextmanager
def locked_run(folder: Path, settings: Settings, study: Study) -> Iterator[str]:
    """Lock the run directory, and write ``run.json``, ``config.yaml`` and ``versions.json``.

    Raises ``InputError`` if the directory has another run's results. If the block ends without an
    error, the run is marked as complete. Yields the run's id, which a resumed run keeps.
    """
    with locked(folder, "hydra.run.dir"):
        if not _is_run(folder):
            outputs = [*map(folder.joinpath, _OUTPUTS), *folder.glob("fold[0-9]*/*")]
            require_replaceable(outputs, fix="Choose another hydra.run.dir, or move it away.")
        if not (has_saved_work(folder, settings, study) or _is_same_run(folder, settings, study)):
            identity = {"id": uuid.uuid4().hex[:16], "recordings": study.recordings_key}
            identity |= {"training": key} if (key := _training_key(settings, study)) else {}
            write_json(folder / "run.json", {"format_version": FORMAT_VERSION, **identity})
        for each in (folder, *folder.glob("fold*")):
            for leftover in leftovers(each):
                leftover.unlink()
        text = yaml.safe_dump(with_defaults(settings), sort_keys=False, allow_unicode=True)
        write_text(folder / "config.yaml", text)
        write_json(folder / "versions.json", _versions(settings))
        record = read_versioned_json(folder / "run.json", FORMAT_VERSION)
        yield record["id"]
        write_json(folder / "run.json", record | {"completed_with": _tracker_of(settings)})


def is_complete(folder: Path, settings: Settings) -> bool:
    """Whether the results are written, and were sent to the tracker that ``settings`` names."""
    if not ((folder / "metrics.json").exists() and (folder / "run.json").exists()):
        return False
    record = read_versioned_json(folder / "run.json", FORMAT_VERSION)
    tracker = record.get("completed_with")
    return isinstance(tracker, str) and upgrade_target(tracker) == _tracker_of(settings)


def _tracker_of(settings: Settings) -> str:
    return settings.get("logger", {}).get("_target_", "")


def has_saved_work(folder: Path, settings: Settings, study: Study) -> bool:
    """Whether the folder has results, models or checkpoints.

    Raises ``InputError`` if they come from other settings, other recordings or other code.
    """
    if not _has_work_files(folder):
        return False
    if difference := _difference(folder, settings, study):
        raise InputError(
            f"{folder} holds the results of a run with {difference}.\n"
            "Choose another hydra.run.dir, or move that folder away."
        )
    # Loading a model checks that the user's code still gives the outputs that it has saved.
    if packages := _packages_in(settings.get("model")):
        for path in folder.glob("fold*/model.safetensors"):
            if path.with_suffix(".json").exists():
                load_model(path.parent, packages)
    return True


def _packages_in(spec: object) -> list[str]:
    return sorted({path.partition(".")[0] for path in foreign_targets(spec)})


def _versions(settings: Settings) -> dict[str, str]:
    """The version of each library that a run needs or names."""
    named = [each for each in _packages_in(settings) if each not in _LIBRARIES]
    names = [*_LIBRARIES, *(name for each in named for name in _distributions().get(each, ()))]
    own = {"eegdl": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in names}


def _is_run(folder: Path) -> bool:
    """Whether eegdl has started a run here. It writes ``run.json`` before any other file."""
    try:
        return "recordings" in read_versioned_json(folder / "run.json", FORMAT_VERSION)
    except InputError:
        return _has_work_files(folder)  # has_saved_work reports the error.


def _has_work_files(folder: Path) -> bool:
    return any(any(folder.glob(pattern)) for pattern in _WORK_FILES)


def _is_same_run(folder: Path, settings: Settings, study: Study) -> bool:
    """Whether this run was started here before, even if it stopped before its first checkpoint."""
    try:
        return not _difference(folder, settings, study)
    except InputError:
        return False


def _difference(folder: Path, settings: Settings, study: Study) -> str:
    """Describe how the run in ``folder`` differs from this one. Empty if it does not."""
    if not ((folder / "config.yaml").exists() and (folder / "run.json").exists()):
        return "other settings"
    if changed := conflicts(read_config(folder), settings):
        return f"other settings ({listing(changed, 4)})"
    record = read_versioned_json(folder / "run.json", FORMAT_VERSION)
    if record.get("training", "") != _training_key(settings, study):
        return "other background recordings, or other weights to start from"
    return "" if record.get("recordings") == study.recordings_key else "other recordings"


def _training_key(settings: Settings, study: Study) -> str:
    """Hash the background cohorts and initial weights, which may change under the same path."""
    keys = [study.background_key] if study.background_key else []
    for part in model_parts(settings.get("model", {})):
        if run := start_of(part):
            keys += [read_description(start_folder(run, f.number))["sha256"] for f in study.folds]
        if path := start_of(part, "weights"):
            keys.append(sha256_of(with_home(path)) if with_home(path).is_file() else "")
    return digest(keys) if keys else ""
