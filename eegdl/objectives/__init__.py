"""Objectives: the heads, class centres and losses that exist only while an encoder trains."""

from eegdl.datamodules.batch import Batch
from eegdl.objectives.adversarial import Adversarial
from eegdl.objectives.metric import AAM, MetricLoss, SelfSupervised, SupCon
from eegdl.objectives.random_devices import RandomDevices

__all__ = ["AAM", "Adversarial", "Batch", "MetricLoss", "RandomDevices", "SelfSupervised", "SupCon"]
