"""The features of Fladby 2008, which were designed for a single forehead sensor."""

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
    """The 25 time- and frequency-domain features of Fladby 2008, section 5.1.

    The output is ``(..., n_chans, n_names)``. With ``X`` the unscaled Fourier coefficients of the
    window, the features are:

    - ``msv``: mean sample value in µV.
    - ``zcr``: zero crossings per sample.
    - ``vaz``: number of samples above zero.
    - ``pf``, ``pfm``: frequency in Hz and magnitude of the largest ``|X|`` up to 50 Hz.
    - ``msp``: mean of the six band powers.
    - ``mpa``: mean phase of ``X`` from 1 to 50 Hz, in degrees.
    - ``p_BAND``: band power, ``mean(|X|^2)`` within the band.
    - ``pf_BAND``, ``pfm_BAND``: ``pf`` and ``pfm`` within the band.

    ``BAND`` is ``delta``, ``theta``, ``alpha``, ``beta_low``, ``beta_high`` or ``gamma``.

    Parameters
    ----------
    names
        The features to compute, in the order of the output. ``None`` gives all 25 in the order of
        the thesis.
    peak_from
        Where ``pf`` and ``pfm`` start, in Hz. The mean is always left out, so 0 is 0.06 Hz in the
        thesis's 16 s windows.
    """

    def __init__(
        self,
        sfreq: float,
        names: Annotated[Sequence[str], Field(min_length=1)] | None = None,
        peak_from: Annotated[float, Field(ge=0, lt=50)] = 0.0,
    ) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.names, self.peak_from = names or NAMES, peak_from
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
        band = BANDS[rhythm or "broad"]  # type: ignore[index]
        if name in ("pf", "pfm"):
            band = max(self.peak_from, self.sfreq / n_times), band[1]
        bins = band_bins(band, self.sfreq, n_times)
        if kind == "mpa":
            return spectrum[..., bins].angle().mean(dim=-1).rad2deg()
        power = squared_magnitude(spectrum[..., bins])
        if kind == "pf":
            return (power.argmax(dim=-1) + bins.start).to(signal) * self.sfreq / n_times
        return power.mean(dim=-1) if kind == "p" else power.amax(dim=-1).sqrt()


class Waveform(Feature):
    """The samples themselves, band-passed by zeroing Fourier coefficients (Fladby 2008).

    The output is ``(..., n_chans, n_times)`` in µV. ``band`` may also be ``None`` for no filter,
    ``broad`` for 1 to 50 Hz, or the name of a band of `FladbyFeatures`.
    """

    is_signal = True

    def __init__(self, sfreq: float, band: BandName | Band | None = "gamma") -> None:
        super().__init__()
        self.sfreq = sfreq
        self.band = BANDS[band] if isinstance(band, str) else band

    def forward(self, signal: Tensor) -> Tensor:
        return signal if self.band is None else fft_band(signal, self.sfreq, self.band)
