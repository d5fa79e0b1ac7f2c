"""Decide on development subjects whether an encoder's gradient steps are worth keeping."""

from dataclasses import replace

import scipy
import torch
from torch import Tensor, nn
from torch.nn.functional import normalize

from eegdl.datamodules import DataModule
from eegdl.dsp.projections import person_means
from eegdl.metrics.functional import det_curve
from eegdl.models.inference import embed_batches
from eegdl.protocols import Fold

_SIGNIFICANCE = 0.025


def steps_are_confirmed(
    initial: nn.Module, trained: nn.Module, data: DataModule, scale: float, device: torch.device
) -> bool:
    """Test whether training has helped people whom it has not seen.

    It has if their EER is lower by a twentieth, and a paired t-test over the people finds their
    identification loss lower at the 2.5 % level. Without a background nothing is confirmed,
    because the development windows then come from the very recordings that were trained on.
    """
    if not (len(data.fold.background) and data.fold.development_folds):
        return False
    fold = data.fold.development_folds[0]
    # Intruders have no template, and so no identification loss.
    fold = replace(fold, probe=data.table.rows_of(data.enrolled(fold), fold.probe))
    (eer_before, before), (eer_after, after) = (
        _errors(encoder, data, fold, scale, device) for encoder in (initial, trained)
    )
    if not eer_after < 0.95 * eer_before:
        return False
    return bool(scipy.stats.ttest_rel(after, before, alternative="less").pvalue < _SIGNIFICANCE)


def _errors(
    encoder: nn.Module, data: DataModule, fold: Fold, scale: float, device: torch.device
) -> tuple[float, list[float]]:
    """The EER of plain cosine scores in a fold, and each subject's identification loss."""

    def embedded(role: str) -> tuple[Tensor, Tensor]:
        loader = data.loader(rows := getattr(fold, role))
        batches = embed_batches(encoder.eval(), (x for x, _ in loader), len(loader), device)
        return normalize(torch.cat([*batches]).float()).cpu(), data.labels(rows, fold)

    probes, labels = embedded("probe")
    scores = probes @ normalize(person_means(*embedded("enroll"))).T
    is_genuine = labels[:, None] == torch.arange(scores.shape[1])
    losses = -(scale * scores).log_softmax(dim=1)[is_genuine]
    return float(det_curve(scores, is_genuine).eer()), person_means(losses, labels).tolist()
