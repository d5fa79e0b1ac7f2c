"""Biometric error rates from raw scores, where higher means more alike.

Only the order of scores matters, so no metric depends on their scale or on the batch size.
"""

from eegdl.metrics.modules import AUC, CMC, EER, FNMRAtFMR

__all__ = ["AUC", "CMC", "EER", "FNMRAtFMR"]
