"""What every feature has in common."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated

import torch
from pydantic import Field
from torch import Tensor, nn

from eegdl.errors import InputError

BETA_GAMMA = ((12.0, 30.0), (30.0, 45.0))
# Far below any EEG in µV or µV². It keeps the logarithm of a flat channel finite.
FLOOR = 1e-12


class Feature(nn.Module):
    """``(..., n_chans, n_times)`` in µV -> ``(..., n_elements, n_values)``.

    An element is a channel or, if ``is_pairwise``, a pair of channels. ``is_signal`` says that the
    values are still EEG, which keeps templates of them away from trackers.
    """

    is_pairwise: bool = False
    is_signal: bool = False

    def elements(self, n_chans: int) -> list[tuple[int, ...]]:
        """The channels of each element."""
        return list(combinations(range(n_chans), 2 if self.is_pairwise else 1))

    def summarize(self, signal: Tensor) -> Tensor:
        """What ``of_channels`` needs, so that a search over channels computes it once."""
        return self(signal)

    def of_channels(self, summary: Tensor, rows: Sequence[int], n_chans: int) -> Tensor:
        """The feature of only these ascending ``rows`` of the summarised signal's ``n_chans``."""
        allowed = set(rows)
        kept = [n for n, each in enumerate(self.elements(n_chans)) if allowed.issuperset(each)]
        return summary[..., kept, :]


class Concatenation(Feature):
    """The values of several features, one after the other for each element."""

    def __init__(self, parts: Annotated[Sequence[Feature], Field(min_length=1)]) -> None:
        super().__init__()
        self.parts = nn.ModuleList(parts)
        self.is_pairwise = parts[0].is_pairwise
        self.is_signal = any(part.is_signal for part in parts)
        if any(part.is_pairwise != self.is_pairwise for part in parts):
            raise InputError(
                "Features of channels and features of pairs cannot be concatenated.\n"
                "Choose parts of one kind."
            )

    def forward(self, signal: Tensor) -> Tensor:
        return torch.cat([part(signal) for part in self.parts], dim=-1)
