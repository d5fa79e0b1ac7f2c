"""How a sample follows from those before it."""

import torch
from pydantic import PositiveInt
from torch import Tensor

from eegdl.dsp.windows import require_samples
from eegdl.features.feature import Feature


class BurgCoefficients(Feature):
    """``a`` in ``x[n] = -sum(a[k] x[n - k]) + noise``, by Burg's method (Yahyaei 2022, eq. 3.12).

    As in MATLAB's ``arburg``, the mean is not removed. A flat channel's coefficients are finite.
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
            reflection = -2 * torch.linalg.vecdot(forward, backward) / energy.clamp(min=1e-30)
            reflection = reflection[..., None]
            coefficients = torch.cat(
                [coefficients + reflection * coefficients.flip(-1), reflection], dim=-1
            )
            if step < self.order:
                forward, backward = (
                    forward.addcmul(reflection, backward),
                    backward.addcmul(reflection, forward),
                )
        return coefficients
