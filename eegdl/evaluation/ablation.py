"""Find what a model relies on, by altering one part of the probes at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import scipy
import torch
from torch import Tensor

from eegdl.dsp.montage import directions_of
from eegdl.evaluation.evaluator import Evaluator
from eegdl.evaluation.scores import FoldScores
from eegdl.models import Model
from eegdl.networks.filter_bank import hum_basis
from eegdl.networks.input_spec import InputSpec
from eegdl.protocols import Fold

Change = Literal["removed", "swapped"]
CHANGES: tuple[Change, ...] = ("removed", "swapped")

_BAND_NAMES = ("drift", "delta", "theta", "alpha", "beta", "gamma", "high gamma")
_EDGES = (0.0, 1.0, 4.0, 8.0, 13.0, 30.0, 45.0, np.inf)
# More channels are grouped into regions, because removing one alone would change little.
_MAX_SINGLE_CHANNELS, _N_UNPLACED_GROUPS = 20, 8
_REGION_EDGES = (-0.3, 0.3)


class Component(NamedTuple):
    """A part of the signal. ``extract`` gives it from ``(batch, n_bands, n_rows, n_times)``."""

    name: str
    extract: Callable[[Tensor], Tensor]
    band: tuple[float, float] | None = None
    channels: tuple[str, ...] = ()


def components_of(spec: InputSpec) -> list[Component]:
    """The bands, the channels or regions, the mains and the offsets of a model's input."""
    n_times, nyquist = spec.arranged_shape[-1], spec.sfreq / 2
    # The DCT has less spectral leakage than the DFT, which treats the window as periodic.
    frequencies, found = np.arange(n_times) * nyquist / n_times, []
    for name, (low, high) in zip(_BAND_NAMES, pairwise(_EDGES), strict=True):
        if (bins := (frequencies > 0) & (frequencies >= low) & (frequencies < high)).any():
            band = low, min(high, nyquist)
            label = f"{name}, {band[0]:g} to {band[1]:g} Hz"
            found.append(Component(label, partial(_in_bins, bins), band))
    for name, channels in _regions(spec.channels).items() if len(spec.channels) > 1 else ():
        rows = torch.tensor([each in channels for each in spec.channels])
        found.append(Component(name, partial(_in_rows, rows), channels=channels))
    if (hum := hum_basis(n_times, spec.sfreq)).numel():
        found.append(Component("mains", lambda x: _centred(x) @ hum.to(x) @ hum.to(x).T))
    return [*found, Component("offsets", lambda x: x - _centred(x))]


def altered_scores(
    evaluator: Evaluator,
    model: Model,
    fold: Fold,
    claims: list[str],
    component: Component,
    change: Change,
) -> FoldScores | None:
    """Score the probes with a component removed, or swapped for that of a random other probe.

    The enrollment is unchanged. A Cube-Code holds one channel, so a channel is removed by leaving
    its codes out, and cannot be swapped. ``evaluator`` must not share embeddings.
    """
    data, spec = evaluator.data, evaluator.data.input_spec
    evaluator.forget_embeddings()
    if spec.per_channel and component.channels:
        if change == "swapped" or fold.pairwise:
            return None
        names = np.array(spec.channels)[data.table.channel[fold.probe]]
        kept = fold.probe[~np.isin(names, component.channels)]
        return evaluator.score(model, replace(fold, probe=kept), claims)

    def embed(inputs: Tensor) -> Tensor:
        part = component.extract(signal := spec.arrange(inputs))
        signal = signal - part + (part.roll(1, dims=0) if change == "swapped" else 0)
        return model.embed(spec.from_rows(signal.flatten(1, 2)))

    # The evaluator scores from the embeddings that it has cached.
    evaluator.embed(embed, np.random.default_rng(0).permutation(fold.probe))
    return evaluator.score(model, fold, claims)


def _centred(signal: Tensor) -> Tensor:
    return signal - signal.mean(dim=-1, keepdim=True)


def _in_bins(bins: np.ndarray, signal: Tensor) -> Tensor:
    coefficients = scipy.fft.dct(signal.cpu().numpy()) * bins
    return torch.from_numpy(scipy.fft.idct(coefficients)).to(signal)


def _in_rows(rows: Tensor, signal: Tensor) -> Tensor:
    return _centred(signal) * rows.to(signal)[:, None]


def _regions(channels: Sequence[str]) -> dict[str, tuple[str, ...]]:
    if len(channels) <= _MAX_SINGLE_CHANNELS:
        return {name: (name,) for name in channels}
    directions = directions_of(channels)
    if not directions.any(axis=1).all():
        groups = (tuple(map(str, g)) for g in np.array_split(channels, _N_UNPLACED_GROUPS))
        return {f"{each[0]} to {each[-1]}": each for each in groups}
    regions = defaultdict(list)
    places = np.digitize(directions[:, :2] * [1, -1], _REGION_EDGES)
    for (side, row), name in sorted(zip(places.tolist(), channels, strict=True)):
        label = f"{('front', 'centre', 'back')[row]}, {('left', 'middle', 'right')[side]}"
        regions[label].append(name)
    return {label: tuple(names) for label, names in regions.items()}
