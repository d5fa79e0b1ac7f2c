"""The features of Fladby 2008, for one forehead sensor."""

from collections.abc import Sequence
from typing import Annotated, Literal

import torch
from pydantic import Field
from torch import Tensor

from eegdl.dsp.filters import Band, band_bins, fft_band
from eegdl.dsp.spectra import squared_magnitude
from eegdl.errors import InputError, did_you_mean, listing
from eegdl.features.feature import Feature

BandName = Literal["delta", "theta", "alpha", "beta_low", "beta_high", "gamma", "broad"]
RHYTHMS: dict[BandName, Band] = {
    "delta": (1, 4),
    "theta": (4, 8),
    "alpha": (8, 12),
    "beta_low": (12, 20),
    "beta_high": (20, 30),
    "gamma": (30, 50),
}
BANDS: dict[BandName, Band] = {**RHYTHMS, "broad": (1, 50)}
NAMES = (
    *("msv", "zcr", "vaz", "pf", "pfm", "msp", "mpa"),
    *(f"{kind}_{rhythm}" for rhythm in RHYTHMS for kind in ("p", "pf", "pfm")),
)


class FladbyFeatures(Feature):
    """The 25 features of section 5.1, in its order, or those in ``names``.

    ``msv``: mean (µV). ``zcr``: zero crossings per sample. ``vaz``: samples above zero. ``msp``:
    mean of the six band powers. ``mpa``: mean phase (degrees). ``p``: mean squared magnitude of
    the unscaled Fourier coefficients. ``pf`` and ``pfm``: the frequency (Hz) and magnitude of the
    largest one. Features without a band's name span 1 to 50 Hz.
    """

    def __init__(
        self, sfreq: float, names: Annotated[Sequence[str], Field(min_length=1)] | None = None
    ) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.names = names or NAMES
        for name in set(self.names) - set(NAMES):
            raise InputError(
                f"Fladby has no feature {name}.{did_you_mean(name, NAMES)}\n"
                f"Choose from {listing(NAMES, len(NAMES))}."
            )

    def forward(self, signal: Tensor) -> Tensor:
        spectrum = torch.fft.rfft(signal)
        return torch.stack([self._value(name, signal, spectrum) for name in self.names], dim=-1)

    def _value(self, name: str, signal: Tensor, spectrum: Tensor) -> Tensor:
        n_times = signal.shape[-1]
        kind, _, rhythm = name.partition("_")
        match kind:
            case "msv":
                return signal.mean(dim=-1)
            case "zcr":
                return (signal[..., 1:] * signal[..., :-1] < 0).sum(dim=-1).to(signal) / n_times
            case "vaz":
                return (signal > 0).sum(dim=-1).to(signal)
            case "msp":
                powers = [self._value(f"p_{each}", signal, spectrum) for each in RHYTHMS]
                return torch.stack(powers).mean(dim=0)
        bins = band_bins(BANDS[rhythm or "broad"], self.sfreq, n_times)  # type: ignore[index]
        if kind == "mpa":
            return spectrum[..., bins].angle().mean(dim=-1).rad2deg()
        power = squared_magnitude(spectrum[..., bins])
        if kind == "pf":
            return (power.argmax(dim=-1) + bins.start).to(signal) * self.sfreq / n_times
        return power.mean(dim=-1) if kind == "p" else power.amax(dim=-1).sqrt()


class Waveform(Feature):
    """The samples in µV after an FFT filter. ``band`` is a name, edges in Hz, or ``None``."""

    is_signal = True

    def __init__(self, sfreq: float, band: BandName | Band | None = "gamma") -> None:
        super().__init__()
        self.sfreq = sfreq
        self.band = BANDS[band] if isinstance(band, str) else band

    def forward(self, signal: Tensor) -> Tensor:
        return signal if self.band is None else fft_band(signal, self.sfreq, self.band)
