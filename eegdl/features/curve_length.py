"""How long a signal's trace is."""

from torch import Tensor, nn


class MeanCurveLength(nn.Module):
    """Mean absolute step between neighbouring samples (Yahyaei 2022, eq. 3.1).

    ``(..., n_chans, n_times)`` in µV -> ``(..., n_chans, 1)`` in µV.
    """

    def forward(self, signal: Tensor) -> Tensor:
        return signal.diff().abs_().mean(dim=-1, keepdim=True)
