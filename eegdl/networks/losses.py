"""Metric-learning losses for training encoders."""

import torch
from torch import Tensor
from torch.nn.functional import cross_entropy, normalize, one_hot


def angular_margin_loss(
    embeddings: Tensor, labels: Tensor, centres: Tensor, margin: float, scale: float
) -> Tensor:
    """Additive angular margin loss (ArcFace, Deng et al. 2019).

    This is the cross-entropy of the logits ``scale * cos(angle)``, where ``angle`` lies between an
    embedding and a class centre. ``margin`` is added to the angle of the true class.

    Parameters
    ----------
    embeddings
        ``(n_samples, n_dims)``.
    labels
        ``(n_samples,)`` indices into ``centres``.
    centres
        ``(n_subjects, n_dims)`` class centres.
    margin
        Angular margin in radians.
    scale
        Factor from cosines to logits.

    Returns
    -------
    The mean loss, a scalar.
    """
    cosines = (normalize(embeddings) @ normalize(centres).T).float()
    angles = cosines.clamp(-1 + 1e-6, 1 - 1e-6).acos()
    # Beyond pi the cosine would rise again.
    widened = (angles + margin * one_hot(labels, len(centres))).clamp(max=torch.pi)
    return cross_entropy(scale * widened.cos(), labels)


def supervised_contrastive_loss(
    embeddings: Tensor, labels: Tensor, scale: float, cohorts: Tensor | None = None
) -> Tensor:
    """Supervised contrastive loss (Khosla et al. 2020, ``L_out``).

    For each sample, a softmax runs over its scaled cosines to all other samples in the batch. Its
    loss is the mean negative log-probability of those with the same label, or 0 if there are none.

    Parameters
    ----------
    embeddings
        ``(n_samples, n_dims)``.
    labels
        ``(n_samples,)`` subject of each sample.
    scale
        Factor from cosines to logits, the inverse of the paper's temperature.
    cohorts
        ``(n_samples,)``. Samples of other cohorts are left out of the softmax, since their device
        would tell them apart.

    Returns
    -------
    The mean loss, a scalar.
    """
    directions = normalize(embeddings)
    is_self = torch.eye(len(labels), dtype=torch.bool, device=labels.device)
    is_left_out = is_self if cohorts is None else is_self | (cohorts[:, None] != cohorts)
    logits = (scale * directions @ directions.T).float().masked_fill(is_left_out, -torch.inf)
    is_positive = (labels[:, None] == labels) & ~is_left_out
    picked = logits.log_softmax(dim=1).where(is_positive, 0).sum(dim=1)
    return -(picked / is_positive.sum(dim=1).clamp(min=1)).mean()
