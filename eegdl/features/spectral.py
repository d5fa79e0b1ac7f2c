"""Features of each channel's power spectrum."""

from pydantic import PositiveFloat
from torch import Tensor

from eegdl.dsp.aperiodic import fit_aperiodic
from eegdl.dsp.filters import Band, Bands, hamming_bands
from eegdl.dsp.spectra import welch_frequencies, welch_psd
from eegdl.errors import InputError
from eegdl.features.feature import BETA_GAMMA, FLOOR, Feature


class BandPower(Feature):
    """Power of each channel in each band (Yahyaei 2022, section 3.3.4.1).

    ``P = mean(x[n]^2)`` of the band-passed signal in µV², or with ``log`` its natural logarithm.
    The output is ``(..., n_chans, n_bands)``.
    """

    def __init__(self, sfreq: float, bands: Bands = BETA_GAMMA, log: bool = False) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.bands = bands
        self.log = log

    def forward(self, signal: Tensor) -> Tensor:
        power = hamming_bands(signal, self.sfreq, self.bands).square().mean(dim=-1).movedim(0, -1)
        return (power + FLOOR).log() if self.log else power


class LogSpectrum(Feature):
    """Log power spectral density of each channel (La Rocca 2014).

    The output is ``log10`` of Welch's estimate in µV²/Hz, of shape ``(..., n_chans, n_freqs)``.
    """

    def __init__(self, sfreq: float, band: Band = (1, 40), segment: PositiveFloat = 1.0) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.band = band
        self.segment = segment

    def forward(self, signal: Tensor) -> Tensor:
        return (welch_psd(signal, self.sfreq, self.segment, self.band) + FLOOR).log10()


class Aperiodic(LogSpectrum):
    """Offset and exponent of each channel's 1/f background (Yahyaei 2022, section 3.3.4.2).

    The model is ``log10(PSD(f)) = offset - exponent * log10(f) + peaks(f)``, fitted by FOOOF's
    method (Donoghue et al. 2020). The output is ``(..., n_chans, 2)``.

    Parameters
    ----------
    band
        The range of the fit. It must start above 0 Hz and span at least four bins.
    fast
        ``False`` uses a slower solver, for saved models that were fitted with it. The two differ
        by up to about 0.01, in a few of every thousand spectra.
    """

    def __init__(
        self, sfreq: float, band: Band = (1, 40), segment: PositiveFloat = 2.0, fast: bool = True
    ) -> None:
        super().__init__(sfreq, band, segment)
        self.fast = fast
        self.freqs = welch_frequencies(sfreq, segment, band)
        if band[0] <= 0 or len(self.freqs) < 4:
            raise InputError(
                f"The band {band[0]:g}-{band[1]:g} Hz does not suit a 1/f fit.\n"
                "Choose one that starts above 0 Hz and spans at least four frequency bins."
            )

    def forward(self, signal: Tensor) -> Tensor:
        spectra = super().forward(signal)
        fits = fit_aperiodic(self.freqs.to(spectra), spectra.flatten(0, -2), self.fast)
        return fits.view(*spectra.shape[:-1], 2)
