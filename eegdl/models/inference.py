"""Embedding, enrollment and scoring, shared by evaluation, a plain Trainer and the login."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np
import torch
from torch import Tensor

from eegdl.datamodules import DataModule
from eegdl.datamodules.samples import fits
from eegdl.dsp.projections import person_means
from eegdl.models.capabilities import Contract
from eegdl.progress import progress
from eegdl.protocols import Fold, Role
from eegdl.scoring import Labelled
from eegdl.training.devices import FULL_FLOAT32

_PROBES_PER_BATCH = 256


@torch.no_grad()
def embed_batches(
    embed: Callable[[Tensor], Tensor], batches: Iterable[Tensor], count: int, device: torch.device
) -> Iterator[Tensor]:
    """Embed ``count`` batches without gradients, with a progress bar if there are several."""
    for inputs in progress(batches, "Embedding", "batch", count) if count > 1 else batches:
        with FULL_FLOAT32:
            embeddings = embed(inputs.to(device, non_blocking=device.type == "cuda"))
        yield embeddings


@torch.no_grad()
def score_probes(
    model: Contract, embeddings: Tensor, windows: Tensor, device: torch.device
) -> tuple[Tensor, np.ndarray]:
    """Average the embeddings of each probe, and score the probes against every template.

    ``windows`` is ``(n_samples,)``, the index of the window that each sample comes from. Returns
    ``(n_probes, n_enrolled)`` float64 scores on the CPU, and each probe's first sample index.
    """
    probe_of_sample = model.probe_of(windows)
    first_samples = np.unique(probe_of_sample, return_index=True)[1]
    if len(first_samples) < len(embeddings):
        embeddings = person_means(embeddings, probe_of_sample.to(embeddings.device))
    batches = embeddings.split(_PROBES_PER_BATCH)
    shown = progress(batches, "Scoring", "batch") if len(batches) > 1 else batches
    scores = torch.empty(0, 0, dtype=torch.float64)
    with FULL_FLOAT32:
        for number, batch in enumerate(shown):
            part = model.score(batch.to(device))
            if not number:
                # Filled in place, since joining the parts would double the memory.
                stays = fits(8 * len(embeddings) * part.shape[1], device)
                shape, place = (len(embeddings), part.shape[1]), device if stays else "cpu"
                scores = scores.new_empty(shape, device=place)
            scores[number * _PROBES_PER_BATCH :][: len(part)] = part.to(scores.device)
    return scores.cpu(), first_samples


@torch.no_grad()
def probe_quality(
    model: Contract, embeddings: Tensor, windows: Tensor, device: torch.device
) -> Tensor | None:
    """Return the weight of each probe of ``score_probes``, on the CPU, or None for equal ones."""
    probe_of_sample = model.probe_of(windows)
    parts = []
    for batch in embeddings.split(_PROBES_PER_BATCH):
        if (quality := model.quality(batch.to(device))) is None:
            return None
        parts.append(quality)
    return person_means(torch.cat(parts).cpu().double(), probe_of_sample)


@torch.no_grad()
def enroll_fold(
    model: Contract,
    data: DataModule,
    fold: Fold,
    embed_rows: Callable[[np.ndarray], Tensor],
    device: torch.device,
) -> None:
    """Enroll the subjects of a fold. The model can read every role except the probes.

    ``embed_rows`` returns the model's embeddings of some rows of the sample table. In a pairwise
    fold, each window is its own template.
    """

    def embedded(part: str) -> Labelled:
        source, rows = _rows_of(part, fold)
        are_templates = source.pairwise and rows is source.enroll
        labels = torch.arange(len(rows)) if are_templates else data.labels(rows, source)
        return Labelled(embed_rows(rows).to(device), labels.to(device))

    with FULL_FLOAT32:
        model.enroll(embedded)


def _rows_of(part: str, fold: Fold) -> tuple[Fold, np.ndarray]:
    """Return the fold, or development fold, that ``part`` refers to, and the part's rows."""
    if part == "probe":
        raise ValueError("a model may not see the probes while it enrolls")
    if (role := cast(Role, part.removeprefix("development_"))) == part:
        return fold, fold.rows(role)
    empty = replace(fold, enroll=fold.enroll[:0], probe=fold.probe[:0])
    inner = fold.development_folds[0] if fold.development_folds else empty
    return inner, inner.rows(role)
