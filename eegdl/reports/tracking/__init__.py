"""Experiment trackers: CSV, TensorBoard and Weights & Biases."""

from eegdl.reports.tracking.local import CSV, TensorBoard
from eegdl.reports.tracking.tracker import Tracker, build_tracker
from eegdl.reports.tracking.wandb import Wandb

__all__ = ["CSV", "TensorBoard", "Tracker", "Wandb", "build_tracker"]
