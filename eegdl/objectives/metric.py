"""Objectives that draw the embeddings of one identity together, and push others away."""

from collections.abc import Callable
from copy import deepcopy
from functools import partial
from typing import Any

import torch
from pydantic import NonNegativeFloat, PositiveFloat
from torch import Tensor, nn
from torch.nn.functional import cross_entropy, normalize, one_hot

from eegdl.datamodules.batch import Batch
from eegdl.dsp.projections import person_means
from eegdl.settings.instantiate import Factory, call_with, inherited_parameters, unwrapped


class AAM(nn.Module):
    """Additive angular margin loss, with a learnt centre for each subject (Deng et al. 2019).

    Parameters
    ----------
    n_dims, n_subjects
        The size of an embedding, and the number of training subjects.
    margin, scale
        The angular margin in radians, and the factor from cosines to logits.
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
        """Start each centre at the mean of its subject's embeddings."""
        means = normalize(person_means(normalize(embeddings), subjects))
        self.centres[subjects.unique()] = means * embeddings.shape[1] ** 0.5

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        embeddings = encoder(batch.signal)
        loss = angular_margin_loss(embeddings, batch.subject, self.centres, self.margin, self.scale)
        return {"loss": loss}


class SupCon(nn.Module):
    """Supervised contrastive loss (Khosla et al. 2020).

    ``scale`` is the factor from cosines to logits, the inverse of the paper's temperature.
    """

    def __init__(self, scale: PositiveFloat = 16.0) -> None:
        super().__init__()
        self.scale = scale

    def forward(self, encoder: nn.Module, batch: Batch) -> dict[str, Tensor]:
        pair = encoder(batch.signal), batch.subject
        return {"loss": supervised_contrastive_loss(*pair, self.scale, batch.cohort)}


class SelfSupervised(nn.Module):
    """Contrastive loss without subject labels: the windows of one recording belong together.

    This is SimCLR's loss (Chen et al. 2020), with two windows as its views. ``n_recordings`` is the
    number of training recordings, and ``scale`` is the factor from cosines to logits.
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
        Picks pairs or triplets, which become the loss's third argument. It is given like ``loss``.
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


def angular_margin_loss(
    embeddings: Tensor, labels: Tensor, centres: Tensor, margin: float, scale: float
) -> Tensor:
    """Mean ArcFace loss (Deng et al. 2019) of ``(n, n_dims)``, with centres ``(n_labels, n_dims)``.

    It is the cross-entropy of the logits ``scale * cos(angle)``, where ``angle`` lies between an
    embedding and a centre. ``margin``, in radians, is added to the angle of the true class.
    """
    cosines = (normalize(embeddings) @ normalize(centres).T).float()
    angles = cosines.clamp(-1 + 1e-6, 1 - 1e-6).acos()
    # Beyond pi the cosine would rise again.
    widened = (angles + margin * one_hot(labels, len(centres))).clamp(max=torch.pi)
    return cross_entropy(scale * widened.cos(), labels)


def supervised_contrastive_loss(
    embeddings: Tensor, labels: Tensor, scale: float, cohorts: Tensor | None = None
) -> Tensor:
    """Mean supervised contrastive loss of ``(n, n_dims)`` (Khosla et al. 2020, ``L_out``).

    For each sample, a softmax runs over its scaled cosines to all other samples in the batch. Its
    loss is the mean negative log-probability of those with the same label, or 0 if there are none.
    Samples of other ``cohorts`` are left out, since their device would tell them apart.
    """
    directions = normalize(embeddings)
    is_self = torch.eye(len(labels), dtype=torch.bool, device=labels.device)
    is_left_out = is_self if cohorts is None else is_self | (cohorts[:, None] != cohorts)
    logits = (scale * directions @ directions.T).float().masked_fill(is_left_out, -torch.inf)
    is_positive = (labels[:, None] == labels) & ~is_left_out
    picked = logits.log_softmax(dim=1).where(is_positive, 0).sum(dim=1)
    return -(picked / is_positive.sum(dim=1).clamp(min=1)).mean()


def _constructed(part: Any, name: str, sizes: dict[str, int]) -> Callable[..., Any]:
    target, positional, keywords = unwrapped(part)
    if not isinstance(target, type):
        return deepcopy(part) if isinstance(part, nn.Module) else part
    # ArcFaceLoss and its like take the sizes in **kwargs, for their base class.
    asked = {n: size for n, size in sizes.items() if n in inherited_parameters(target)}
    return call_with(partial(target, *positional, **asked | keywords), f"objective.{name}")
