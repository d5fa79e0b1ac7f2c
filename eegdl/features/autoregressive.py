"""Autoregressive (AR) model coefficients."""

import torch
from pydantic import PositiveInt
from torch import Tensor

from eegdl.dsp.windows import require_samples
from eegdl.features.feature import Feature


class BurgCoefficients(Feature):
    """AR coefficients of each channel by Burg's method (Yahyaei 2022, eq. 3.12).

    The output is ``a`` in ``x[n] = -sum_k a[k] x[n - k] + e[n]``, of shape
    ``(..., n_chans, order)``. A window needs at least ``2 * order + 1`` samples. As in MATLAB's
    ``arburg``, the mean is not removed. A flat channel has finite coefficients.
    """

    def __init__(self, sfreq: float, order: PositiveInt = 5) -> None:
        super().__init__()
        self.sfreq = sfreq
        self.order = order

    def forward(self, signal: Tensor) -> Tensor:
        require_samples(signal, self.sfreq, 2 * self.order + 1, f"{self.order} AR coefficients")
        forward = backward = signal
        coefficients = signal[..., :0]
        for step in range(1, self.order + 1):
            forward, backward = forward[..., 1:], backward[..., :-1]
            energy = forward.norm(dim=-1).square() + backward.norm(dim=-1).square()
            # The reflection coefficient, followed by the Levinson recursion.
            k = (-2 * torch.linalg.vecdot(forward, backward) / energy.clamp(min=1e-30))[..., None]
            coefficients = torch.cat([coefficients + k * coefficients.flip(-1), k], dim=-1)
            if step < self.order:
                forward, backward = forward.addcmul(k, backward), backward.addcmul(k, forward)
        return coefficients
