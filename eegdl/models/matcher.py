"""A feature and a scorer."""

from collections.abc import Collection
from typing import Any

import torch
from torch import Tensor

from eegdl.errors import InputError
from eegdl.features import Feature
from eegdl.layout import Layout
from eegdl.models.comparer import Comparer
from eegdl.scalp import Zone, channels_in
from eegdl.scoring import Scorer


class Matcher(Comparer):
    """Compares the features of a probe with those of each enrolled person.

    ``zone`` keeps to the channels of one part of the scalp. ``elements`` names the channel or
    pair behind each position on axis 1 of an embedding; each band of the input repeats them.
    """

    def __init__(
        self,
        layout: Layout,
        feature: Feature,
        scorer: Scorer,
        zone: Zone | None = None,
        normalize: bool = False,
        calibrate: bool = False,
    ) -> None:
        super().__init__(scorer, normalize, calibrate)
        self.layout = layout
        self.feature = feature
        n_bands, n_rows, _ = layout.arranged_shape
        if zone and layout.per_channel:
            raise InputError("A Cube-Code has one channel, and so no zone.\nSet model.zone=null.")
        names = (
            [f"matrix {n + 1}" for n in range(n_rows)] if layout.per_channel else layout.channels
        )
        self.rows = channels_in(zone, names) if zone else None
        self.channels = [names[row] for row in self.rows or range(n_rows)]
        self.elements = n_bands * [
            tuple(self.channels[row] for row in element)
            for element in feature.elements(len(self.channels))
        ]
        # Features refuse what they cannot measure, and had better do so before any work.
        self.embed(torch.zeros(1, *layout.shape))

    @property
    def stores_signal(self) -> bool:
        return self.feature.is_signal and self.scorer.stores_features

    def embed(self, inputs: Tensor) -> Tensor:
        return self.feature(self._signals(inputs)).flatten(1, 2)

    def summarize(self, inputs: Tensor) -> Tensor:
        """What ``embed_channels`` needs to give the embedding of any subset of the channels."""
        return self.feature.summarize(self._signals(inputs))

    def embed_channels(self, summaries: Tensor, channels: Collection[str]) -> Tensor:
        rows = [row for row, name in enumerate(self.channels) if name in channels]
        return self.feature.of_channels(summaries, rows, len(self.channels)).flatten(1, 2)

    def findings(self) -> dict[str, Any]:
        findings = self.scorer.findings()
        if "selection" in findings:
            findings["selection"]["elements"] = self.elements
        return findings

    def _signals(self, inputs: Tensor) -> Tensor:
        signals = self.layout.arrange(inputs)
        return signals[:, :, self.rows] if self.rows else signals
