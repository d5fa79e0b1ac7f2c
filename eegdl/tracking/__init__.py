"""Where curves and results go besides the run's own files."""

from eegdl.tracking.local import CSV, TensorBoard
from eegdl.tracking.tracker import Tracker
from eegdl.tracking.wandb import Wandb

__all__ = ["CSV", "TensorBoard", "Tracker", "Wandb"]
