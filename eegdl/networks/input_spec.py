"""The description of a model's input."""

from dataclasses import dataclass, field

import torch
from torch import Tensor

from eegdl.dsp.filters import Band
from eegdl.dsp.montage import Position, standard_positions


@dataclass(frozen=True)
class InputSpec:
    """Shape, sampling rate, montage and bands of the samples that a model receives."""

    sfreq: float  # In Hz.
    channels: tuple[str, ...]
    shape: tuple[int, ...]  # Of one sample, without the batch axis.
    bands: tuple[Band, ...] = ()  # (low, high) in Hz of each band, if the input is split.
    per_channel: bool = False  # For Cube-Codes: a sample is of one channel, and time comes first.
    # In metres, with axes right, forward and up, and zero if unknown. Empty for standard ones.
    positions: tuple[Position, ...] = field(default=(), compare=False)

    def row_positions(self) -> Tensor:
        """``(n_rows, 3)``: the position of each row of `arrange`."""
        if self.per_channel:
            return torch.zeros(self.arranged_shape[1], 3)
        return torch.tensor(self.positions or standard_positions(tuple(self.channels)))

    @property
    def arranged_shape(self) -> tuple[int, int, int]:
        """``(n_bands, n_rows, n_times)``. Rows are channels, or a Cube-Code's basis matrices."""
        n_bands = max(1, len(self.bands))
        if self.per_channel:
            return (n_bands, self.shape[1] // n_bands, self.shape[0])
        return (n_bands, self.shape[-2], self.shape[-1])

    def arrange(self, inputs: Tensor) -> Tensor:
        """Map any input ``(batch, *shape)`` to one axis order, ``(batch, *arranged_shape)``."""
        n_bands, n_rows, _ = self.arranged_shape
        if self.per_channel:
            return inputs.unflatten(-1, (n_rows, n_bands)).transpose(1, 3)
        return inputs.reshape(-1, n_bands, *inputs.shape[-2:])

    def rows(self, inputs: Tensor) -> Tensor:
        """Like `arrange`, with each band's rows in turn: ``(batch, n_bands * n_rows, n_times)``."""
        return self.arrange(inputs).flatten(1, 2)

    def from_rows(self, rows: Tensor) -> Tensor:
        """Undo `rows`."""
        arranged = rows.reshape(-1, *self.arranged_shape)
        return (arranged.transpose(1, 3) if self.per_channel else arranged).reshape(-1, *self.shape)
