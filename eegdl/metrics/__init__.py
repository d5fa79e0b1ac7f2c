"""Biometric error rates from raw scores, where a higher score means more alike.

Each metric is a ``torchmetrics.Metric``, to which it passes ``**kwargs``. ``update`` takes
``scores`` ``(n_probes, n_enrolled)`` and ``target`` ``(n_probes,)``: the column of each probe's
true subject, or -1 if that subject is not enrolled. The metrics use only the order of the scores,
so they depend neither on the scores' scale nor on the batch size.
"""

from eegdl.metrics.modules import AUC, CMC, EER, FNMRAtFMR, MinDCF

__all__ = ["AUC", "CMC", "EER", "FNMRAtFMR", "MinDCF"]
