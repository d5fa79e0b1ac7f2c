"""Controls: score a run's folds without a model, from features that need no brain signal."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import normalize

from eegdl.datamodules import DataModule
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import summarize
from eegdl.networks.input_spec import InputSpec
from eegdl.progress import progress
from eegdl.protocols import Fold
from eegdl.scoring import Cosine, Labelled

# In Hz. The bands beside the mains hold the same muscle noise, but no hum.
_BANDS = {"mains": (50.0, 60.0), "beside_mains": (45.0, 55.0)}
_HALF_WIDTH = 0.5
_REPORTED = ("eer", "rank1", "n_probes")
# Limits on a fold's probes: their number, their values in memory, and ``_nearest``'s products.
_MIN_PROBES, _MAX_PROBES, _MAX_VALUES, _MAX_PRODUCTS = 128, 2048, 2**25, 2**39


@torch.no_grad()
def control_rates(data: DataModule, folds: Sequence[Fold]) -> dict[str, dict[str, Any]]:
    """Measure the ``eer`` and ``rank1`` of each control, on the samples that the model gets.

    ``offset`` uses each channel's mean, and ``mains`` its log power at 50 and 60 Hz. Both are
    whitened within people and scored by cosine. ``nearest`` is the cosine to a person's closest
    enrolled sample. A large fold is scored on a random part of its probes.
    """
    folds = [fold.with_full_background() for fold in folds]
    probes = [_some_probes(fold, math.prod(data.sample_shape)) for fold in folds]
    rows = np.unique(np.concatenate([*probes, *(np.r_[f.enroll, f.background] for f in folds)]))
    batches = [_features(x, data.input_spec) for x, _ in _batches(data, rows)]
    features = {name: torch.cat([each[name] for each in batches]) for name in batches[0]}
    scored = defaultdict(list)
    for fold, own in zip(folds, probes, strict=True):
        enrolled = own if fold.pairwise else fold.enroll
        labels = torch.arange(len(own)) if fold.pairwise else data.labels(enrolled, fold)
        matrices = {}
        for name, values in features.items():
            people, probed = values[rows.searchsorted(enrolled)], values[rows.searchsorted(own)]
            background = values[rows.searchsorted(fold.background)]
            if fold.pairwise:  # The probes are the enrollment, so their labels must not be used.
                scorer, people = Cosine(whiten=False), people - people.mean(dim=0)
                probed = people
            else:
                scorer = Cosine()
            others = Labelled(background, data.labels(fold.background, fold))
            scorer.enroll(Labelled(people, labels), background=others)
            matrices[name] = scorer(probed)
        matrices["nearest"] = _nearest(data, own, enrolled, labels)
        table = data.table[own]
        claims = table.subject if fold.pairwise else np.array(data.enrolled(fold))
        pairs = table if fold.pairwise else None
        for name, matrix in matrices.items():
            scored[name].append(FoldScores(fold.number, own, table.subject, claims, matrix, pairs))
    rates = {name: summarize(each) for name, each in scored.items()}
    return {name: {key: each[key] for key in _REPORTED} for name, each in rates.items()}


def _some_probes(fold: Fold, n_values: int) -> np.ndarray:
    affordable = min(_MAX_VALUES // n_values, _MAX_PRODUCTS // (n_values * len(fold.enroll)))
    count = min(max(affordable, _MIN_PROBES), _MAX_PROBES)
    return np.sort(np.random.default_rng(0).permutation(fold.probe)[:count])


def _batches(data: DataModule, rows: np.ndarray, labels: Tensor | None = None) -> Any:
    return progress(data.loader(rows, labels), "Controls", "batch")


def _features(inputs: Tensor, spec: InputSpec) -> dict[str, Tensor]:
    """Each control's ``(batch, n_rows, n_values)``. Bands above the Nyquist rate are left out."""
    signal = spec.arrange(inputs).sum(dim=1)
    features = {"offset": signal.mean(dim=-1, keepdim=True)}
    n_times = signal.shape[-1]
    spectrum = torch.fft.rfft((signal - features["offset"]) * torch.hann_window(n_times))
    frequencies = torch.fft.rfftfreq(n_times, 1 / spec.sfreq)
    reach = max(_HALF_WIDTH, 0.5 * spec.sfreq / n_times) + 1e-3
    n_bands = sum(centre < spec.sfreq / 2 for centre in _BANDS["mains"])
    for name, centres in _BANDS.items() if n_bands else ():
        bands = (spectrum[..., (frequencies - each).abs() <= reach] for each in centres[:n_bands])
        power = torch.stack([band.abs().square().sum(dim=-1) for band in bands], dim=-1)
        features[name] = (power + 1e-12).log()
    return {name: values.double() for name, values in features.items()}


def _nearest(data: DataModule, probes: np.ndarray, enrolled: np.ndarray, labels: Tensor) -> Tensor:
    def directions(inputs: Tensor) -> Tensor:
        rows = data.input_spec.rows(inputs)
        return normalize((rows - rows.mean(dim=-1, keepdim=True)).flatten(1))

    probed = torch.cat([directions(x) for x, _ in data.loader(probes)])
    best = torch.full((len(probes), int(labels.max()) + 1), -1.0)
    for inputs, own in _batches(data, enrolled, labels):
        best.scatter_reduce_(1, own.expand(len(probes), -1), probed @ directions(inputs).T, "amax")
    return best.double()
