"""``scaling="whiten"``: flatten each window's spectrum, and compress its spatial covariance."""

from collections.abc import Iterable

import torch
from torch import Tensor, nn

from eegdl.dsp.covariance import diagonal_loading
from eegdl.dsp.matrix_roots import loaded_covariance, repeated_roots
from eegdl.dsp.montage import mirrored_channels
from eegdl.networks.filter_bank import hum_basis, require_bins, usable_bins
from eegdl.networks.input_spec import InputSpec

LOADING = 0.05
FEW_CHANNELS = 8
_TOP = 80.0


class Whitening(nn.Module):
    """Whiten windows ``(batch, n_rows, n_times)`` in µV, so that no single source dominates.

    1. The spectrum is multiplied by ``sqrt(f)``, from 1 to 80 Hz. The mains are removed.
    2. The channels are whitened by the mean covariance of the training data (ZCA).
    3. Each window is multiplied by ``C^((p - 1) / 2)``, where ``C`` is its own covariance. The
       result has the covariance ``C^p``, which is nearly linear in ``log C``. ``p`` is 1/2 for up
       to 8 rows, and otherwise 1/4.

    A signal that is sampled faster than ``max_sfreq`` Hz is resampled to that rate.
    """

    hum: Tensor
    response: Tensor
    mirror: Tensor
    matrix: Tensor

    def __init__(self, input_spec: InputSpec, max_sfreq: float | None = None) -> None:
        super().__init__()
        n_bands, n_chans, n_times = input_spec.arranged_shape
        sfreq, self.is_fitted = input_spec.sfreq, False
        self.n_times = round(n_times * min(1, (max_sfreq or sfreq) / sfreq))
        self.sfreq = sfreq * self.n_times / n_times
        frequencies, top = torch.fft.rfftfreq(n_times, 1 / sfreq), min(_TOP, self.sfreq / 2 - 1)
        require_bins(frequencies, top, n_times / sfreq)
        response = usable_bins(frequencies, top) * frequencies.sqrt()
        partners = (
            [*range(n_chans)] if input_spec.per_channel else mirrored_channels(input_spec.channels)
        )
        mirror = torch.tensor([band * n_chans + row for band in range(n_bands) for row in partners])
        self.register_buffer("hum", hum_basis(n_times, sfreq), persistent=False)
        self.register_buffer("response", response, persistent=False)
        self.register_buffer("mirror", mirror, persistent=False)
        self.register_buffer("matrix", torch.eye(len(mirror)) / 50)
        self.register_load_state_dict_post_hook(_mark_as_fitted)

    def forward(self, signal: Tensor) -> Tensor:
        if self.training and not self.is_fitted:  # A user's own dataloader skips the usual fit.
            self.fit([signal])
        with torch.autocast(signal.device.type, enabled=False):
            return self.compressed(self.decorrelated(signal)).to(signal.dtype)

    def decorrelated(self, signal: Tensor) -> Tensor:
        """Steps 1 and 2."""
        return self.matrix.float() @ self._filtered(signal)

    def compressed(self, signal: Tensor) -> Tensor:
        """Step 3."""
        is_few = signal.shape[-2] <= FEW_CHANNELS
        roots = repeated_roots(loaded_covariance(signal, LOADING), 2 if is_few else 3)
        return (roots[1][1] if is_few else roots[1][1] @ roots[2][1]) @ signal

    @torch.no_grad()
    def fit(self, batches: Iterable[Tensor]) -> None:
        """Fit step 2. Each window is scaled to unit power, so that all have the same weight."""
        total, powers = torch.zeros_like(self.matrix), []
        with torch.autocast(total.device.type, enabled=False):
            for filtered in map(self._filtered, batches):
                powers.append(filtered.square().mean(dim=(1, 2)))
                unit = filtered / (powers[-1][:, None, None] + 1e-12).sqrt()
                total = total + (unit @ unit.mT).sum(dim=0) / unit.shape[-1]
        power = torch.cat(powers)
        # Left and right are treated alike, so that a mirrored head looks like any other.
        mean = (total + total[self.mirror][:, self.mirror]) * power.median() / (2 * len(power))
        values, vectors = torch.linalg.eigh(diagonal_loading(mean.cpu().double(), 1e-3))
        self.matrix = ((vectors * values.rsqrt()) @ vectors.T).to(self.matrix)
        self.is_fitted = True

    def _filtered(self, signal: Tensor) -> Tensor:
        spectrum = (
            torch.fft.rfft(detrended(signal, self.hum), norm="forward") * self.response.float()
        )
        return torch.fft.irfft(spectrum, self.n_times, norm="forward")


class SharedWhitening(Whitening):
    """``Whitening`` for any montage: step 2 is one factor for all channels."""

    def __init__(self, input_spec: InputSpec) -> None:
        super().__init__(InputSpec(input_spec.sfreq, ("",), (1, input_spec.arranged_shape[-1])))

    def decorrelated(self, signal: Tensor) -> Tensor:
        return self.matrix.float() * self._filtered(signal)

    def fit(self, batches: Iterable[Tensor]) -> None:
        super().fit(each.flatten(0, 1)[:, None] for each in batches)


def detrended(signal: Tensor, hum: Tensor) -> Tensor:
    """Remove the hum, and the step between a window's ends. Both would leak into every bin."""
    signal = signal.float() - signal.float().mean(dim=-1, keepdim=True)
    ramp = torch.linspace(-0.5, 0.5, signal.shape[-1], device=signal.device)
    # Remove the drift first, or part of it would be fitted as hum.
    signal = signal - (signal @ ramp / ramp.square().sum())[..., None] * ramp
    signal = signal - signal @ hum.float() @ hum.float().T
    return signal - (signal[..., -1:] - signal[..., :1]) * ramp


def _mark_as_fitted(module: Whitening, _: object) -> None:
    module.is_fitted = True
