"""Objectives that draw the embeddings of one identity together, and push others away."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

import torch
from pydantic import NonNegativeFloat, PositiveFloat
from torch import Tensor, nn
from torch.nn.functional import normalize

from eegdl.datamodules.batch import Batch
from eegdl.dsp.projections import person_means
from eegdl.networks.losses import angular_margin_loss, supervised_contrastive_loss
from eegdl.settings.instantiate import Factory, call_with, inherited_parameters, unwrapped


class AAM(nn.Module):
    """Additive angular margin loss, with a learnt centre for each subject (Deng et al. 2019).

    Parameters
    ----------
    n_dims, n_subjects
        The size of an embedding, and the number of training subjects.
    margin
        Angular margin in radians.
    scale
        Factor from cosines to logits.
    """

    def __init__(
        self,
        n_dims: int,
        n_subjects: int,
        margin: NonNegativeFloat = 0.2,
        scale: PositiveFloat = 16.0,
    ) -> None:
        super().__init__()
        self.margin, self.scale = margin, scale
        # With a large norm, an optimizer step changes their direction only slightly.
        self.centres = nn.Parameter(normalize(torch.randn(n_subjects, n_dims)) * n_dims**0.5)

    @torch.no_grad()
    def initialize(self, embeddings: Tensor, subjects: Tensor) -> None:
        """Start each centre at its subject's mean embedding, from an encoder's closed form."""
        means = normalize(person_means(normalize(embeddings), subjects))
        self.centres[subjects.unique()] = means * embeddings.shape[1] ** 0.5

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        embeddings, settings = encoder(batch.signal), (self.centres, self.margin, self.scale)
        return {"loss": angular_margin_loss(embeddings, batch.subject, *settings)}


class SupCon(nn.Module):
    """Supervised contrastive loss (Khosla et al. 2020).

    Parameters
    ----------
    scale
        Factor from cosines to logits, the inverse of the paper's temperature.
    """

    def __init__(self, scale: PositiveFloat = 16.0) -> None:
        super().__init__()
        self.scale = scale

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        pair = encoder(batch.signal), batch.subject
        return {"loss": supervised_contrastive_loss(*pair, self.scale, batch.cohort)}


class SelfSupervised(nn.Module):
    """Contrastive loss without subject labels: the windows of one recording belong together.

    This is the loss of SimCLR (Chen et al. 2020), whose views are here two windows.

    Parameters
    ----------
    n_recordings
        The number of training recordings.
    scale
        Factor from cosines to logits.
    """

    uses_subjects = False

    def __init__(self, n_recordings: int, scale: PositiveFloat = 16.0) -> None:
        super().__init__()
        self.n_recordings, self.scale = n_recordings, scale

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        pair = encoder(batch.signal), batch.recording
        return {"loss": supervised_contrastive_loss(*pair, self.scale, batch.cohort)}


class MetricLoss(nn.Module):
    """Any loss of ``(embeddings, labels)``, such as those of pytorch-metric-learning.

    Parameters
    ----------
    n_dims, n_subjects
        The size of an embedding, and the number of training subjects if it is known.
    loss
        A function, a module or a class. A class gets whichever of ``n_dims`` and ``n_subjects``,
        or ``embedding_size`` and ``num_classes``, it asks for. Its parameters are trained too.
    miner
        The same, for something that picks pairs or triplets. They are the loss's third argument.
    """

    def __init__(
        self,
        n_dims: int,
        loss: Factory,
        miner: Factory | None = None,
        n_subjects: int | None = None,
    ) -> None:
        super().__init__()
        sizes = {"n_dims": n_dims, "embedding_size": n_dims}
        sizes |= {"n_subjects": n_subjects, "num_classes": n_subjects} if n_subjects else {}
        self.criterion = _constructed(loss, "loss", sizes)
        self.miner = None if miner is None else _constructed(miner, "miner", sizes)

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        pair = encoder(batch.signal), batch.subject
        mined = () if self.miner is None else (self.miner(*pair),)
        return {"loss": self.criterion(*pair, *mined)}


def _constructed(part: Any, name: str, sizes: dict[str, int]) -> Callable[..., Any]:
    target, positional, keywords = unwrapped(part)
    if not isinstance(target, type):
        return deepcopy(part) if isinstance(part, nn.Module) else part
    # ArcFaceLoss and its like take the sizes in **kwargs, for their base class.
    asked = {n: size for n, size in sizes.items() if n in inherited_parameters(target)}
    return call_with(partial(target, *positional, **asked | keywords), f"objective.{name}")
