"""Losses that pull one person's embeddings together and push others' away."""

import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, normalize, one_hot


def angular_margin_loss(
    embeddings: Tensor, labels: Tensor, centres: Tensor, margin: float, scale: float
) -> Tensor:
    """Softmax over cosines to ``centres``, with ``margin`` radians added to the angle to one's own.

    ArcFace (Deng et al. 2019). Shapes are ``(n, n_dims)``, ``(n,)`` and ``(n_people, n_dims)``.
    """
    cosines = (normalize(embeddings) @ normalize(centres).T).float()
    angles = cosines.clamp(-1 + 1e-6, 1 - 1e-6).acos()
    # Past half a turn the cosine would rise again.
    widened = (angles + margin * one_hot(labels, len(centres))).clamp(max=torch.pi)
    return cross_entropy(scale * widened.cos(), labels)


def supervised_contrastive_loss(embeddings: Tensor, labels: Tensor, scale: float) -> Tensor:
    """Each sample picks its person's others out of the batch (Khosla et al. 2020, ``L_out``)."""
    directions = normalize(embeddings)
    is_self = torch.eye(len(labels), dtype=torch.bool, device=labels.device)
    logits = (scale * directions @ directions.T).float().masked_fill(is_self, -torch.inf)
    is_positive = (labels[:, None] == labels) & ~is_self
    picked = logits.log_softmax(dim=1).where(is_positive, 0).sum(dim=1)
    return -(picked / is_positive.sum(dim=1).clamp(min=1)).mean()
