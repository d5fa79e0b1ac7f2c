"""Data augmentation that simulates the differences between recording sessions."""

from typing import Annotated

import torch
from pydantic import Field, NonNegativeFloat
from torch import Tensor, nn

from eegdl.dsp.montage import directions_of
from eegdl.dsp.spectra import real_signal
from eegdl.networks.input_spec import InputSpec
from eegdl.settings.describe import RecordsArguments

Probability = Annotated[float, Field(ge=0, le=1)]

_HEAD_RADIUS_MM = 95.0
# Length scales in radians on the scalp: of the interpolation kernel, and of a blink's decay.
_SPREAD = 0.45
_BLINK_DECAY = 0.5
_MUSCLE_FMIN = 15.0
# Unlike real EMG, the simulated muscle noise is independent between channels. On a dense cap it
# would mask the fine spatial structure that distinguishes subjects.
_MAX_CHANNELS_FOR_MUSCLE = 8
_BLINK_UV = 100.0
_BLINK_SECONDS = 0.07


class Augmentation(RecordsArguments, nn.Module):
    """Apply random session effects, drawn independently for each sample of a batch.

    Input and output are ``(batch, *input_spec.shape)``. Only ``gain`` and ``noise`` apply to
    Cube-Codes. ``shift`` and ``blink`` affect only channels with 10-05 names.

    Parameters
    ----------
    gain
        Standard deviation of each channel's log gain.
    shift
        Root-mean-square displacement of the electrodes in mm, by a random rotation of the cap.
    noise
        Standard deviation of white noise in µV. For Cube-Codes, which have no unit, it is
        ``noise / 50`` times the standard deviation of the batch.
    drop
        Probability that a channel is set to zero.
    blink, muscle
        Probability that a sample gets an eye blink, or muscle noise above 15 Hz. ``muscle`` is
        ignored with more than 8 channels.
    """

    directions: Tensor

    def __init__(
        self,
        input_spec: InputSpec,
        gain: NonNegativeFloat = 0.0,
        shift: NonNegativeFloat = 0.0,
        noise: NonNegativeFloat = 0.0,
        drop: Probability = 0.0,
        blink: Probability = 0.0,
        muscle: Probability = 0.0,
    ) -> None:
        super().__init__()
        self.input_spec = input_spec
        self.gain, self.shift, self.noise, self.drop, self.blink = gain, shift, noise, drop, blink
        self.muscle = muscle if len(input_spec.channels) <= _MAX_CHANNELS_FOR_MUSCLE else 0.0
        directions = torch.from_numpy(directions_of(input_spec.channels)).float()
        self.register_buffer("directions", directions, persistent=False)

    def forward(self, inputs: Tensor) -> Tensor:
        with torch.autocast(inputs.device.type, enabled=False):
            if self.input_spec.per_channel:
                gains = (self.gain * torch.randn_like(inputs[:, :1, :1])).exp()
                return gains * inputs + self.noise * inputs.std() / 50 * torch.randn_like(inputs)
            signals = self.input_spec.arrange(inputs)
            if self.blink:
                signals = signals + self._blinks(signals)
            if self.muscle:
                signals = signals + self._muscle_noise(signals)
            if self.shift or self.drop:
                signals = self.mixings(len(inputs))[:, None] @ signals
            elif self.gain:
                signals = signals * (self.gain * torch.randn_like(signals[:, :1, :, :1])).exp()
            if self.noise:
                signals = signals + self.noise * torch.randn_like(signals)
            return signals.view_as(inputs)

    def mixings(self, count: int) -> Tensor:
        """Draw ``(count, n_chans, n_chans)`` matrices of gains, dropped channels and cap shift."""
        xyz = self.directions
        gains = (self.gain * torch.randn(count, len(xyz), 1, device=xyz.device)).exp()
        return gains * (torch.rand_like(gains) >= self.drop) * self._shifts(count)

    def _shifts(self, count: int) -> Tensor:
        """Gaussian-process interpolation matrices for the potential at shifted electrodes."""
        xyz = self.directions
        identity = torch.eye(len(xyz), device=xyz.device)
        # Only two of a rotation vector's three components move an electrode, hence the sqrt(2).
        turn = torch.randn(count, 1, 3, device=xyz.device) * self.shift / _HEAD_RADIUS_MM / 2**0.5
        moved = nn.functional.normalize(xyz + torch.linalg.cross(turn, xyz[None]), dim=-1)
        is_known = xyz.any(dim=1)
        both_known = is_known & is_known[:, None]
        before, after = (((p @ xyz.T - 1) / _SPREAD**2).exp() * both_known for p in (xyz, moved))
        return identity + (after - before) @ torch.linalg.inv_ex(before + 0.01 * identity)[0]

    def _muscle_noise(self, signals: Tensor) -> Tensor:
        """Noise above 15 Hz, about as strong as each channel's own signal in that range."""
        n_times, level_shape = signals.shape[-1], (len(signals), 1, signals.shape[2], 1)
        frequencies = torch.fft.rfftfreq(n_times, 1 / self.input_spec.sfreq, device=signals.device)
        in_band = frequencies > _MUSCLE_FMIN
        spectrum = torch.fft.rfft(signals) * in_band
        power = spectrum.abs().square().sum(dim=-1, keepdim=True)
        rms = (power / in_band.sum().clamp(min=1)).sqrt()
        chance, shared = torch.rand_like(rms[:, :1, :1]), torch.randn_like(rms[:, :1, :1])
        level = ((shared + torch.randn(level_shape, device=signals.device)) / 2).exp()
        added = (chance < self.muscle) * level * rms * in_band * torch.randn_like(spectrum)
        return real_signal(added, n_times)

    def _blinks(self, signals: Tensor) -> Tensor:
        n_samples, _, _, n_times = signals.shape
        seconds = torch.arange(n_times, device=signals.device) / self.input_spec.sfreq
        chance, size, peak_time = torch.rand(3, n_samples, 1, 1, 1, device=signals.device)
        waveform = (-(((seconds - peak_time * seconds[-1]) / _BLINK_SECONDS) ** 2) / 2).exp()
        angle_to_eyes = self.directions[:, 1:2].clamp(-1, 1).acos()
        decay = (-angle_to_eyes / _BLINK_DECAY).exp() * self.directions.any(dim=1, keepdim=True)
        return (chance < self.blink) * (0.5 + size) * _BLINK_UV * decay * waveform
