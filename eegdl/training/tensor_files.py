"""Read and write the safetensors files of a run."""

from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from eegdl.files import damaged, sha256_of


def write_tensors(
    tensors: dict[str, torch.Tensor], path: Path, header: dict[str, str] | None = None
) -> None:
    """Write a safetensors file, without a second copy of the tensors in memory."""
    separate, storages = {}, set()
    for name, tensor in tensors.items():
        tensor = tensor.cpu().contiguous()
        # safetensors rejects tensors that share memory. Copy only those, to save memory.
        storage = tensor.untyped_storage().data_ptr()
        separate[name] = tensor.clone() if storage in storages else tensor
        storages.add(storage)
    # safetensors makes the file readable only by its owner, so restore the default mode.
    path.touch()
    default_mode = path.stat().st_mode
    save_file(separate, path, header)
    path.chmod(default_mode)


def read_tensors(path: Path, sha256: str) -> dict[str, torch.Tensor]:
    """Read a saved model's tensors, or raise ``InputError`` if they lack this checksum."""
    try:
        if sha256_of(path) != sha256:
            raise ValueError("its checksum differs from the one in model.json")
        return load_file(path)
    except (OSError, ValueError, SafetensorError) as error:
        raise damaged(path, error) from error
