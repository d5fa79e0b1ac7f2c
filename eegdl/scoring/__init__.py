"""Scorers compare features with those of enrolled people. Higher means more alike."""

from eegdl.scoring.mahalanobis import Mahalanobis
from eegdl.scoring.scorer import Labelled, Scorer

__all__ = ["Labelled", "Mahalanobis", "Scorer"]
