"""Serialize models and templates for a gallery."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError
from safetensors.torch import load, save

from eegdl.errors import InputError
from eegdl.files import read_versioned_json, with_home
from eegdl.login.gallery.application import StoredModel
from eegdl.models import Model
from eegdl.protocols import RecordingGroup
from eegdl.protocols.protocol import FITTED_ROLES
from eegdl.runs.saved_model import FORMAT_VERSION, SavedModel, load_model
from eegdl.scoring import Scorer
from eegdl.scoring.templates import Template
from eegdl.settings.config_hash import digest
from eegdl.settings.instantiate import with_defaults
from eegdl.settings.start import saved_folds

_FOLDER = "eegdl.recordings.Folder"
_FILE_SELECTION_KEYS = (
    *("crop", "root", "subjects", "exclude", "runs", "pattern", "manifest", "same_day"),
    *("interpolate", "crop_from", "subject_key"),
)
# The settings of other sources that also apply to the recordings of a login.
_SIGNAL_KEYS: tuple[str, ...] = ("sfreq", "offset", "highpass", "notch", "events", "event_offset")
_SIGNAL_KEYS += ("bad_channels", "resampling")


def model_folder(run: Path | str) -> Path:
    """Find the saved model of a run (its first fold), of a fold, or of a file in either."""
    folder = with_home(run)
    if not (folds := saved_folds(folder.parent if folder.is_file() else folder)):
        raise InputError(
            f"{run} holds no saved model.\nName the folder of a run's report.html, or a fold's "
            "folder in it. A gallery goes in --gallery, or gallery= in Python."
        )
    return folds[0]


def fingerprint_of(folder: Path) -> str:
    """Hash the saved model in ``folder``. Its ``model.json`` includes the tensors' checksum."""
    return digest(read_versioned_json(folder / "model.json", FORMAT_VERSION), 32)


def for_new_recordings(saved: SavedModel) -> dict[str, Any]:
    """Settings that read and clean any file as the run did, without its paths and people."""
    data = saved.settings["data"]
    if data["_target_"] != _FOLDER:
        offset = with_defaults(data).get("offset", "keep")
        data = {"_target_": _FOLDER, "offset": offset} | {
            k: data[k] for k in _SIGNAL_KEYS if k in data
        }
    data = {key: value for key, value in data.items() if key not in _FILE_SELECTION_KEYS}
    if saved.acquisition.reference:
        data["reference"] = list(saved.acquisition.reference)
    if saved.acquisition.events:
        data["events"] = list(saved.acquisition.events)
    return {
        **saved.settings,
        "data": data | {"root": ".", "channels": list(saved.input_spec.channels)},
        "input": saved.settings["input"] | {"cache_dir": None},
        "protocol": {k: v for k, v in saved.settings["protocol"].items() if k == "target_fmr"},
    }


def pack(saved: SavedModel) -> StoredModel:
    """Serialize a saved model without its run's enrolled people and file paths.

    A joint model's scorers are cleared in place.
    """
    table = saved.seen["enroll"]
    empty = replace(table[table.group[:0]], groups=(RecordingGroup("", "", table.groups[0].runs),))
    anonymous = replace(
        saved,
        model=_without_people(saved),
        subjects=[] if saved.model.enrolls_unseen_subjects else [""] * len(saved.subjects),
        settings=for_new_recordings(saved),
        seen=dict.fromkeys(FITTED_ROLES, empty),
        start_times=None,
    )
    with tempfile.TemporaryDirectory() as folder:
        anonymous.save(Path(folder))
        description = Path(folder, "model.json").read_text(encoding="utf-8")
        return StoredModel(description, Path(folder, "model.safetensors").read_bytes())


def unpack(stored: StoredModel, trust: Sequence[str]) -> SavedModel:
    """Load a model that ``pack`` has serialized. It may import the packages in ``trust``."""
    with tempfile.TemporaryDirectory(prefix="gallery_") as folder:
        Path(folder, "model.json").write_text(stored.description, encoding="utf-8")
        Path(folder, "model.safetensors").write_bytes(stored.tensors)
        return load_model(folder, trust)


def to_bytes(tensors: Template) -> bytes:
    """Serialize named tensors in the safetensors format."""
    dense = torch.contiguous_format
    return save({name: each.cpu().clone(memory_format=dense) for name, each in tensors.items()})


def from_bytes(stored: bytes, device: torch.device) -> Template:
    """Load the result of ``to_bytes`` onto ``device``, or raise ``InputError`` if it is damaged."""
    try:
        return {name: each.to(device) for name, each in load(stored).items()}
    except SafetensorError as error:
        raise InputError(
            f"A template in the gallery is damaged ({error}).\nEnroll that person again."
        ) from error


def _without_people(saved: SavedModel) -> Model:
    model = saved.model
    if not model.enrolls_unseen_subjects:
        return model
    if model.enrolls_independently:
        return model.with_templates([])
    scorers = [each for each in model.modules() if isinstance(each, Scorer)]
    if len(saved.seen["background"]) and any(each.uses_background for each in scorers):
        raise InputError(
            "To enroll somebody, this model needs its run's background, which it has not kept.\n"
            "Train it again. If the error persists, train it without a background."
        )
    for scorer in scorers:
        scorer.forget()
    return model
