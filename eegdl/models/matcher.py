"""A model that pairs a handcrafted feature with a scorer, and needs no training."""

from collections.abc import Collection
from typing import Any

import torch
from torch import Tensor

from eegdl.dsp.montage import Zone, channels_in
from eegdl.errors import InputError
from eegdl.features import Feature
from eegdl.models.template_model import TemplateModel
from eegdl.networks.input_spec import InputSpec
from eegdl.scoring import Scorer


class Matcher(TemplateModel):
    """Compares the features of a probe with those of each enrolled subject.

    Parameters
    ----------
    input_spec
        Shape, channels and sampling frequency of the samples.
    feature
        The feature to extract from each sample.
    scorer
        Enrolls subjects and scores probes from the features.
    zone
        If given, only the channels in this region of the scalp are used.
    normalize
        Whether to apply adaptive symmetric normalization to the scores.
    calibrate
        Whether to calibrate the scores as log-likelihood ratios.

    Attributes
    ----------
    channels
        Names of the channels in use or, for a Cube-Code, of its basis matrices.
    elements
        The channel or channel pair at each position on axis 1 of an embedding. The sequence repeats
        for each band of the input.
    """

    def __init__(
        self,
        input_spec: InputSpec,
        feature: Feature,
        scorer: Scorer,
        zone: Zone | None = None,
        normalize: bool = False,
        calibrate: bool = False,
    ) -> None:
        super().__init__(scorer, normalize, calibrate)
        self.input_spec = input_spec
        self.feature = feature
        n_bands, n_rows, _ = input_spec.arranged_shape
        if zone and input_spec.per_channel:
            raise InputError("A Cube-Code has one channel, and so no zone.\nSet model.zone=null.")
        matrix_names = [f"matrix {n + 1}" for n in range(n_rows)]
        names = matrix_names if input_spec.per_channel else input_spec.channels
        self.rows = channels_in(zone, names) if zone else None
        self.channels = [names[row] for row in self.rows or range(n_rows)]
        self.elements = n_bands * [
            tuple(self.channels[row] for row in element)
            for element in feature.elements(len(self.channels))
        ]
        # Embed one dummy sample, so that a feature rejects unsuitable input before any long work.
        self.embed(torch.zeros(1, *input_spec.shape))

    @property
    def stores_signal(self) -> bool:
        return self.feature.is_signal and self.scorer.stores_features

    @property
    def refits(self) -> bool:
        return self.scorer.uses_background and not self.selects_threshold

    def embed(self, inputs: Tensor) -> Tensor:
        """Return the features, ``(batch, len(elements), n_values)``."""
        return self.feature(self._signals(inputs)).flatten(1, 2)

    def summarize(self, inputs: Tensor) -> Tensor:
        """Precompute what ``embed_channels`` needs, from ``(batch, *input_spec.shape)``."""
        return self.feature.summarize(self._signals(inputs))

    def embed_channels(self, summaries: Tensor, channels: Collection[str]) -> Tensor:
        """Embed only the named ``channels`` of ``summarize``'s output, in the model's order."""
        rows = [row for row, name in enumerate(self.channels) if name in channels]
        return self.feature.of_channels(summaries, rows, len(self.channels)).flatten(1, 2)

    def diagnostics(self) -> dict[str, Any]:
        diagnostics = self.scorer.diagnostics()
        if "selection" in diagnostics:
            diagnostics["selection"]["elements"] = self.elements
        return diagnostics

    def _signals(self, inputs: Tensor) -> Tensor:
        signals = self.input_spec.arrange(inputs)
        return signals[:, :, self.rows] if self.rows else signals
