"""Embed any recordings with a saved model and its run's cleaning."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch

from eegdl.errors import InputError
from eegdl.login.packing import for_new_recordings, model_folder
from eegdl.login.preprocessor import Preprocessor
from eegdl.login.recognizer import require_finite, usable_device
from eegdl.login.signals import SignalInfo, recordings_in
from eegdl.models.inference import embed_batches
from eegdl.progress import progress
from eegdl.runs.saved_model import load_model


class Embeddings(NamedTuple):
    """What ``embed`` returns: one row for each window, or for each Cube-Code.

    Attributes
    ----------
    embeddings
        ``(n, n_dims)``: an encoder's embeddings, a classifier's logits or a matcher's features.
    file
        ``(n,)``: the path as it was given, or the list index of a recording in memory.
    start
        ``(n,)``: the window's start, in seconds from the start of its recording.
    """

    embeddings: np.ndarray
    file: np.ndarray
    start: np.ndarray


def embed(
    run: Path | str,
    recordings: Any,
    *,
    sfreq: float | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    trust: Sequence[str] = (),
    device: str = "cpu",
) -> Embeddings:
    """Repair, clean, resample, window and embed recordings as a run did with its own.

    All of each recording is used, whatever the run's ``data.crop`` was. No window is left out for
    its quality.

    Parameters
    ----------
    run
        A fold's folder, or a run's folder for its first fold.
    recordings
        A file, an MNE ``Raw`` or ``Epochs``, an array ``(n_chans, n_times)``, or a list of these.
        For Cube-Codes, the runs of each cube follow each other.
    sfreq, channels, unit
        For an array, or a file that does not store them. The defaults are the model's. An array
        is in µV, and a file's unit is found as in training.
    trust
        Packages besides eegdl whose classes the saved model may instantiate.
    device
        Where the model runs, such as ``"cuda"``.

    Returns
    -------
    The embeddings, with the file and the start of each.
    """
    saved, place = load_model(model_folder(run), trust), usable_device(device)
    settings = for_new_recordings(saved)
    settings["data"]["interpolate"] = saved.settings["data"].get("interpolate", False)
    preprocessor = Preprocessor(replace(saved, settings=settings))
    signals, model, parts = recordings_in(recordings), saved.model.to(place), []
    for first in progress(range(0, len(signals), preprocessor.n_runs), "Embedding", "file"):
        own = list(signals[first : first + preprocessor.n_runs])
        name = str(own[0] if isinstance(own[0], str | os.PathLike) else first)
        try:
            data = preprocessor.windows(own, SignalInfo(sfreq, channels, unit))
            batches = data.uncached().split(data.scoring_batch_size)
            embeddings = torch.cat([e.cpu() for e in embed_batches(model.embed, batches, 1, place)])
            require_finite(embeddings)
        except InputError as error:
            raise InputError(str(error) if name in str(error) else f"{name}: {error}") from error
        parts.append((embeddings.flatten(1).numpy(), [name] * len(embeddings), data.table.start))
    return Embeddings(*map(np.concatenate, zip(*parts, strict=True)))
