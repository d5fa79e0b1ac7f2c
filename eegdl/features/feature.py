"""The base class of features, and their concatenation."""

from collections.abc import Sequence
from itertools import combinations
from typing import Annotated

import torch
from pydantic import Field
from torch import Tensor, nn

from eegdl.errors import InputError
from eegdl.settings.describe import RecordsArguments

BETA_GAMMA = ((12.0, 30.0), (30.0, 45.0))
# Far below any EEG in µV or µV². It keeps the logarithm of a flat channel finite.
FLOOR = 1e-12


class Feature(RecordsArguments, nn.Module):
    """Base class of hand-crafted features.

    A subclass implements ``forward``, which maps windows ``(..., n_chans, n_times)`` in µV to
    ``(..., n_elements, n_values)``. An element is a channel or a pair of channels.

    These parameters mean the same in every feature that has them:

    - ``sfreq``: the sampling rate in Hz.
    - ``bands``: ``(low, high)`` of each band in Hz.
    - ``band``: ``(low, high)`` of the frequencies to keep in Hz, both edges included.
    - ``segment``: the length of a Welch segment in seconds.

    Attributes
    ----------
    is_pairwise
        Whether the elements are pairs of channels.
    is_signal
        Whether the values are still an EEG waveform. Such templates are not sent to trackers.
    """

    is_pairwise: bool = False
    is_signal: bool = False

    def elements(self, n_chans: int) -> list[tuple[int, ...]]:
        """List each element's one or two channel indices, in the order of the output."""
        return list(combinations(range(n_chans), 2 if self.is_pairwise else 1))

    def summarize(self, signal: Tensor) -> Tensor:
        """Reduce ``(..., n_chans, n_times)`` to what `of_channels` needs: by default, the feature.

        A channel search calls this once, instead of calling ``forward`` for every subset. Override
        both methods if an element's values depend on channels outside the element.
        """
        return self(signal)

    def of_channels(self, summary: Tensor, rows: Sequence[int], n_chans: int) -> Tensor:
        """Compute ``forward`` of some channels, from `summarize`'s result for all ``n_chans``.

        ``rows`` are their ascending indices. The result is ``(..., n_elements, n_values)``.
        """
        allowed = set(rows)
        kept = [n for n, each in enumerate(self.elements(n_chans)) if allowed.issuperset(each)]
        return summary[..., kept, :]


class Concatenation(Feature):
    """The features ``parts``, concatenated along the last axis. All or none must be pairwise."""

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
