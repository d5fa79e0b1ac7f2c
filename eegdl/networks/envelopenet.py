"""The encoder of ``model=envelopenet``: learnt filters, their log envelopes, and pooling."""

import math

import torch
from pydantic import NonNegativeInt, PositiveInt
from torch import Tensor, nn
from torch.nn.functional import avg_pool1d

from eegdl.dsp.covariance import distinct_entries
from eegdl.dsp.matrix_roots import approximate_log, loaded_covariance
from eegdl.dsp.spectra import real_signal
from eegdl.errors import InputError
from eegdl.networks.delay_features import channel_groups
from eegdl.networks.encoder import Encoder, Scaling, TrainingSet
from eegdl.networks.encoders import ResidualBlock
from eegdl.networks.input_spec import InputSpec
from eegdl.networks.memo import MemoizedFeatures
from eegdl.networks.projection import fit_projection, with_mirrored
from eegdl.networks.whitening import LOADING, Whitening

# Hz. A faster signal is resampled, so that one set of defaults suits every device.
_SFREQ, _SLOW_SFREQ = 160.0, 40.0
_MAX_TAPS, _WEIGHTS_PER_FILTER = 25, 400
_STRIDE, _POOL = 2, 8
_HEAD_DIMS, _CPU_CHUNK = 256, 16
# The largest covariance of the fast and of the slow signal, and the most delayed copies in one.
_FAST_SIZE, _SLOW_SIZE, _MAX_COPIES = 64, 32, 8
_STATISTICS_WEIGHT = 0.4
_STATE_WEIGHT = 2.0


class EnvelopeNet(Encoder):
    """A network of learnt filters and their log envelopes, with a last layer in closed form.

    The whitened signal passes ``n_filters`` spatio-temporal filters. ``n_blocks`` residual blocks
    of ``width`` feature maps read the filters' log envelopes, and both are pooled over time. The
    objective trains all this through a linear head. After training, a projection that whitens the
    variation within a person maps the pooled values to at most ``n_dims`` dimensions. With
    ``covariances``, it also reads the log-covariances of the delayed channels.
    """

    refits = True
    centre: Tensor
    projection: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        n_filters: PositiveInt = 256,
        width: PositiveInt = 64,
        n_blocks: NonNegativeInt = 1,
        n_dims: PositiveInt = 1536,
        covariances: bool = True,
    ) -> None:
        super().__init__()
        self.input_spec = input_spec
        self.pooling = _Pooling(_Envelopes(input_spec, n_filters, width, n_blocks), covariances)
        with torch.no_grad():
            n_values = self.pooling.eval()(torch.zeros(1, *input_spec.shape)).shape[1]
        self.n_dims = min(n_dims, n_values)
        self.register_buffer("centre", torch.zeros(n_values))
        # Until it is fitted, as in a checkpoint, the embedding is the head's.
        self.register_buffer("projection", torch.eye(n_values, self.n_dims))
        self.projection[_HEAD_DIMS:] = 0
        self.train()

    @property
    def trained_part(self) -> Encoder:
        return self.pooling.network

    def use_scaling(self, scaling: Scaling) -> None:
        if scaling != "whiten":
            raise InputError("envelopenet always whitens its input.\nSet model.scaling=whiten.")

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            return (self.pooling(inputs) - self.centre) @ self.projection

    def initialize(self, samples: TrainingSet) -> None:
        """Fit the input's whitening."""
        if not (whitening := self.pooling.network.whitening).is_fitted:
            whitening.fit(map(self.input_spec.rows, samples.batches()))

    @torch.no_grad()
    def refit(self, samples: TrainingSet) -> None:
        """Fit the projection. Each background subject counts a second time, mirrored."""
        self.initialize(samples)
        mirror = self.pooling.network.whitening.mirror[: self.input_spec.arranged_shape[1]].tolist()
        found = with_mirrored(self.pooling.eval(), samples, self.input_spec, mirror)
        self.centre, self.projection = fit_projection(*found, self.n_dims, _STATE_WEIGHT)


class _Envelopes(Encoder):
    """The part that gradient steps train."""

    def __init__(self, input_spec: InputSpec, n_filters: int, width: int, n_blocks: int) -> None:
        super().__init__()
        self.input_spec, self.n_dims = input_spec, _HEAD_DIMS
        self.whitening = Whitening(input_spec, _SFREQ)
        n_rows = len(self.whitening.matrix)
        n_taps = min(_MAX_TAPS, _WEIGHTS_PER_FILTER // n_rows | 1)
        self.filters = nn.Conv1d(n_rows, n_filters, n_taps, _STRIDE, n_taps // 2, bias=False)
        self.filters.weight.data = _gabor_filters(n_filters, n_rows, n_taps)
        self.blocks = nn.Sequential(
            nn.BatchNorm1d(n_filters),
            nn.Conv1d(n_filters, width, 1),
            *(ResidualBlock(width) for _ in range(n_blocks)),
        )
        n_statistics = 2 * (n_filters + width)
        self.head = nn.Sequential(nn.BatchNorm1d(n_statistics), nn.Linear(n_statistics, _HEAD_DIMS))

    def forward(self, inputs: Tensor) -> Tensor:
        return self.head(self.statistics(self.whitening(self.input_spec.rows(inputs))))

    def statistics(self, whitened: Tensor) -> Tensor:
        """Each filter's log mean power and mean log power, and the blocks' mean and deviation."""
        # The filtered signal of a whole batch does not fit in a CPU's cache.
        chunks = whitened.split(_CPU_CHUNK) if self.training and whitened.is_cpu else [whitened]
        squares = (self.filters(each).float().square() for each in chunks)
        power = torch.cat([avg_pool1d(each, _POOL, ceil_mode=True) for each in squares]) + 1e-4
        maps = self.blocks(envelopes := power.log()).float()
        deviation = (maps.var(dim=-1, correction=0) + 1e-4).sqrt()
        parts = power.mean(dim=-1).log(), envelopes.mean(dim=-1), maps.mean(dim=-1), deviation
        return torch.cat(parts, dim=1)


class _Pooling(MemoizedFeatures):
    """All that the projection reads: the head's output, the statistics and the covariances."""

    def __init__(self, network: _Envelopes, covariances: bool) -> None:
        super().__init__()
        self.network = network
        mirror = network.whitening.mirror.tolist()
        self.groups = channel_groups(mirror, _FAST_SIZE) if covariances else []
        self.has_slow = covariances and 2 * len(mirror) <= _SLOW_SIZE

    def compute(self, inputs: Tensor) -> Tensor:
        whitening = self.network.whitening
        signal = whitening.decorrelated(self.network.input_spec.rows(inputs))
        statistics = self.network.statistics(whitening.compressed(signal))
        direction = nn.functional.normalize(self.network.head(statistics))
        parts = [direction, _STATISTICS_WEIGHT * statistics]
        parts += [_log_covariance(signal[:, rows], _FAST_SIZE) for rows in self.groups]
        if self.has_slow:
            n_times = math.ceil(signal.shape[-1] * min(1, _SLOW_SFREQ / whitening.sfreq))
            parts.append(_log_covariance(real_signal(torch.fft.rfft(signal), n_times), _SLOW_SIZE))
        return torch.cat(parts, dim=1)


def _log_covariance(signal: Tensor, size: int) -> Tensor:
    """The distinct entries of the log-covariance of the rows and their delayed copies."""
    n_rows, n_times = signal.shape[1:]
    n_copies = max(1, min(_MAX_COPIES, size // n_rows, n_times // 2))
    length = n_times - n_copies + 1
    stacked = torch.cat([signal[..., delay : delay + length] for delay in range(n_copies)], dim=1)
    return distinct_entries(approximate_log(loaded_covariance(stacked, LOADING))).flatten(1)


def _gabor_filters(n_filters: int, n_rows: int, n_taps: int) -> Tensor:
    """Band-pass filters, spaced evenly in the root of frequency, with random spatial patterns."""
    cycles_per_sample = torch.linspace(0.1, 1, n_filters).square()[:, None, None] / 2
    phases = (
        2 * torch.pi * (cycles_per_sample * torch.arange(n_taps) + torch.rand(n_filters, n_rows, 1))
    )
    taper = torch.hann_window(n_taps + 2, periodic=False)[1:-1]
    filters = torch.randn(n_filters, n_rows, 1) * phases.cos() * taper
    return filters / filters.norm(dim=(1, 2), keepdim=True)
