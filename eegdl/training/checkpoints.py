"""Read checkpoints without pickle, to resume training or to rebuild a model."""

import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import torch

from eegdl.errors import InputError, listing
from eegdl.files import atomic
from eegdl.settings.describe import describe, describe_arguments
from eegdl.settings.instantiate import build_arguments, with_defaults
from eegdl.settings.start import START_KEYS, without_start
from eegdl.settings.trust import require_trusted
from eegdl.training.provenance import Provenance, set_provenance
from eegdl.training.reference import require_same_outputs
from eegdl.upgrade import each_spec, upgrade_model_spec

CHECKPOINT_VERSION = 1


def read_checkpoint(path: Any, fix: str) -> dict[str, Any]:
    """Read a checkpoint's tensors and plain values. ``fix`` is the advice if it is damaged."""
    try:
        content = torch.load(path, "cpu", weights_only=True, mmap=isinstance(path, str | Path))
        version = content["format_version"]
    except (OSError, RuntimeError, KeyError, TypeError, EOFError, pickle.UnpicklingError) as error:
        raise InputError(
            f"{path} is damaged or was not written by eegdl ({type(error).__name__}).\n{fix}"
        ) from error
    if version > CHECKPOINT_VERSION:
        raise InputError(f"{path} was written by a later release.\nUpgrade eegdl.")
    return content


def require_resumable(path: Path, n_devices: int) -> None:
    """Raise ``InputError`` unless training on ``n_devices`` can resume from this checkpoint."""
    content = read_checkpoint(path, "Delete it, and this fold trains from its start.")
    if (saved := content.get("n_devices")) != n_devices:
        raise InputError(
            f"{path} was trained on {saved} device(s), and its schedule does not fit "
            f"{n_devices}.\nUse as many as before, or delete it to train this fold from its start."
        )


def drop_optimizer_state(path: Path) -> None:
    """Shrink a finished fold's checkpoint, if there is one. Adam's state is twice the weights."""
    if path.exists():
        content = torch.load(path, "cpu", weights_only=True)
        for optimizer in content.get("optimizer_states", ()):
            optimizer["state"] = {}
        with atomic(path) as partial, partial.open("wb") as file:
            torch.save(content, file)


def describe_module(module: Any) -> dict[str, Any]:
    """Return the entries that let ``load_module`` construct this module again."""
    spec, missing = describe_arguments(module)
    return {
        "model_spec": without_pretrained(with_architecture(with_defaults(spec), module)),
        "undescribed": [n for n in missing if n not in START_KEYS or not _has_started(module)],
    }


def load_module(
    cls: type, path: Any, device: Any, trust: Sequence[str], arguments: dict[str, Any]
) -> Any:
    """Construct a module of class ``cls`` from a checkpoint. See ``load_from_checkpoint``."""
    content = read_checkpoint(path, "Name a checkpoint of one of eegdl's models.")
    strict = arguments.pop("strict", None) is not False
    arguments.pop("weights_only", None)
    spec = without_start(upgrade_model_spec(content))
    stored = {name: value for name, value in spec.items() if name not in arguments}
    if missing := [name for name in content.get("undescribed", ()) if name not in arguments]:
        raise InputError(
            f"The checkpoint cannot describe the model's {listing(missing)}.\n"
            f"Pass that too, as in load_from_checkpoint(path, {missing[0]}=...)."
        )
    # The caller has chosen the class, so only the arguments need trust.
    stored.pop("_target_", None)
    require_trusted(list(stored.values()), ["__main__", *trust])
    module = cls(**build_arguments(cls, stored, "model", trust=["__main__", *trust]), **arguments)
    module.on_load_checkpoint(content)
    module.load_state_dict(content["state_dict"], strict=strict)
    unknown = Provenance(unknown=["a checkpoint of an earlier release"]).model_dump_json()
    set_provenance(module, Provenance.model_validate_json(content.get("provenance", unknown)))
    if strict and not arguments:
        require_same_outputs(module, content.get("reference"), path)
    return module.to(device) if isinstance(device, str | torch.device) else module


def with_architecture(spec: Any, module: torch.nn.Module) -> Any:
    """Add the scaling and sizes of the initial weights, so that loading needs no source file."""
    if not isinstance(spec, dict):
        return spec
    if "members" in spec and (members := getattr(module, "members", None)):
        pairs = zip(spec["members"], members, strict=True)
        return spec | {"members": [with_architecture(*pair) for pair in pairs]}
    if _has_started(module):
        kept = {name: value for name, value in spec.items() if name not in START_KEYS}
        return kept | {"scaling": module.loaded_scaling}
    if not (isinstance(spec.get("pretrained"), str) and isinstance(spec.get("network"), dict)):
        return spec
    found = [getattr(each, "architecture", None) for each in module.children()]
    architecture = next((each for each in found if isinstance(each, dict)), {})
    return spec | {"network": describe(architecture) | spec["network"]}


def without_pretrained(spec: Any) -> Any:
    """Switch off the loading of pretrained weights, which the saved weights would replace."""

    def switched_off(part: dict[str, Any]) -> dict[str, Any]:
        # In a user's own class, a string called `pretrained` may mean something else.
        is_on = part.get("pretrained") is True or (part.get("pretrained") and part.get("network"))
        return part | {"pretrained": False} if is_on else part

    return each_spec(spec, switched_off)


def _has_started(module: torch.nn.Module) -> bool:
    return getattr(module, "loaded_scaling", None) is not None
