"""The encoder of the former ``brainprint_v1``, kept so that its saved models still open."""

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor, nn

from eegdl.dsp.covariance import (
    covariance,
    diagonal_loading,
    distinct_entries,
    matrix_log,
    tapered_spectrum,
)
from eegdl.dsp.projections import group_means, leading_axes, scatter, whitener
from eegdl.networks.encoder import Encoder, TrainingSet
from eegdl.networks.filter_bank import hum_basis, require_bins, sub_bands, usable_bins
from eegdl.networks.input_spec import InputSpec

# A covariance needs about two complex bins for each channel, or its logarithm is mostly noise.
_BINS_PER_CHANNEL = 2
_MAX_BANDS = 8
_ENVELOPE_BANDS = 3
_SHRINKAGE_PER_CHANNEL = 1.5e-4
# With more channels than this, the closed-form fit already separates the training subjects, and
# large updates would overfit them. The learnable parameters are scaled down in proportion.
_MAX_CHANNELS_AT_FULL_STEP = 4
_RIDGE = 0.03
# The ratio of between- to within-subject variance at which a direction keeps half its power.
_HALF_POWER = 0.15


class Brainprint(Encoder):
    """Encoder that projects the log-covariances of a learnable filter bank.

    The bank has one band from 1 Hz to ``top``, and up to eight sub-bands: the fewer the channels,
    the more sub-bands. Mains hum is removed. Each band has a learnable frequency response and
    spatial filter, and gives the matrix logarithm of its covariance. With sub-bands, the mean and
    standard deviation of each channel's log envelopes are appended, which describe how bursty it
    is. `initialize` fits the projection in closed form. The parameters are as in ``DelayEncoder``.
    """

    bands: Tensor
    envelope_bands: Tensor
    hum: Tensor
    whiteners: Tensor
    centre: Tensor
    projection: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        top: PositiveFloat = 80.0,
        n_dims: PositiveInt = 512,
        state_weight: NonNegativeFloat = 2.0,
    ) -> None:
        super().__init__()
        self.input_spec, self.state_weight = input_spec, state_weight
        _, n_chans, n_times = input_spec.arranged_shape
        frequencies = torch.fft.rfftfreq(n_times, 1 / input_spec.sfreq)
        top = min(top, input_spec.sfreq / 2 - 1)
        n_bins = require_bins(frequencies, top, n_times / input_spec.sfreq)
        n_bands = min(n_bins // (_BINS_PER_CHANNEL * n_chans), _MAX_BANDS)
        self.register_buffer("bands", _filter_bank(frequencies, top, n_bands))
        self.register_buffer("envelope_bands", _filter_bank(frequencies, top, _ENVELOPE_BANDS))
        self.register_buffer("hum", hum_basis(n_times, input_spec.sfreq))
        self.register_buffer("whiteners", torch.eye(n_chans).repeat(len(self.bands), 1, 1))
        self.step_scale = min(1.0, _MAX_CHANNELS_AT_FULL_STEP / n_chans)
        self.log_gains = nn.Parameter(torch.zeros_like(self.bands))
        self.mixing = nn.Parameter(torch.zeros_like(self.whiteners))
        n_values = self._features(torch.zeros(1, *input_spec.shape)).shape[1]
        self.n_dims = min(n_dims, n_values)
        self.register_buffer("centre", torch.zeros(n_values))
        self.register_buffer("projection", torch.eye(n_values, self.n_dims))
        self.log_scales = nn.Parameter(torch.zeros(self.n_dims))

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            projected = (self._features(inputs) - self.centre) @ self.projection
            return projected * (self.step_scale * self.log_scales).exp()

    @torch.no_grad()
    def initialize(self, samples: TrainingSet) -> Tensor:
        """Fit the spatial whiteners and the projection, and return the samples' embeddings."""
        covariances = (self._covariances(self._signal(batch)) for batch in samples.batches())
        total = torch.as_tensor(sum(_unit_power(each).sum(0) for each in covariances))
        values, vectors = torch.linalg.eigh(diagonal_loading(_unit_power(total), 1e-3))
        self.whiteners = (vectors * values.rsqrt()[:, None]) @ vectors.mT
        features = torch.cat([self._features(batch) for batch in samples.batches()])
        self.centre = features.mean(dim=0)
        features -= self.centre
        axes = leading_axes(features, self.n_dims)
        fitted = axes @ self._discriminants(features @ axes, samples).to(axes)
        self.projection = nn.functional.pad(fitted, (0, self.n_dims - fitted.shape[1]))
        return features @ self.projection

    def _discriminants(self, values: Tensor, samples: TrainingSet) -> Tensor:
        """Like LDA, but keeps every direction, since unseen subjects may differ along any."""
        person, group = (group_means(values, each) for each in (samples.people, samples.groups))
        within = scatter(values - person) + self.state_weight * scatter(group - person)
        whitening = whitener(within, _RIDGE)
        between, rotation = torch.linalg.eigh(whitening.T @ scatter(person) @ whitening)
        between = between.clamp(min=0) + 0.1 * between.mean() + 1e-12
        return whitening @ rotation * (between / (between + _HALF_POWER)).sqrt()

    def _signal(self, inputs: Tensor) -> Tensor:
        """Sum the input's bands and remove mean and hum: ``(batch, 1, n_chans, n_times)``."""
        signal = self.input_spec.arrange(inputs).sum(dim=1, keepdim=True)
        signal = signal - signal.mean(dim=-1, keepdim=True)
        return signal - signal @ self.hum @ self.hum.T

    def _covariances(self, signal: Tensor) -> Tensor:
        response = self.bands * (self.step_scale * self.log_gains).exp()
        return covariance(tapered_spectrum(signal) * response[:, None])

    def _features(self, inputs: Tensor) -> Tensor:
        signal = self._signal(inputs)
        n_chans = signal.shape[-2]
        spatial = self.whiteners + self.step_scale * self.mixing @ self.whiteners / n_chans**0.5
        matrices = spatial @ self._covariances(signal) @ spatial.mT
        logarithms = matrix_log(diagonal_loading(matrices, _SHRINKAGE_PER_CHANNEL * n_chans))
        parts = [distinct_entries(logarithms).flatten(1)]
        if len(self.bands) > 1:
            parts.append(self.step_scale * self._envelopes(signal))
        return torch.cat(parts, dim=1)

    @torch.no_grad()
    def _envelopes(self, signal: Tensor) -> Tensor:
        # No taper is applied here, because it would distort the envelope.
        spectrum = torch.fft.rfft(signal, norm="forward")
        analytic = torch.fft.ifft(spectrum * self.envelope_bands[:, None], norm="forward")
        power = (analytic.real.square() + analytic.imag.square() + 1e-6).log()
        mean = power.mean(dim=-1, keepdim=True)
        deviation = (power - mean).square().mean(dim=-1, keepdim=True).sqrt()
        return torch.cat([mean, deviation], dim=-1).flatten(1)


def _filter_bank(frequencies: Tensor, top: float, n_bands: int) -> Tensor:
    """``(n, n_freqs)`` responses: the whole range, then any sub-bands, the low ones narrower."""
    parts = sub_bands(frequencies, top, n_bands) if n_bands > 1 else []
    # Compensate for the 1/f decay of EEG power, so that all bins of a band contribute.
    return torch.stack([usable_bins(frequencies, top), *parts]) * frequencies.sqrt()


def _unit_power(matrices: Tensor) -> Tensor:
    power = matrices.diagonal(dim1=-2, dim2=-1).mean(dim=-1)
    return matrices / power.clamp(min=1e-6)[..., None, None]
