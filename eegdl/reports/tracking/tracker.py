"""The base class of trackers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lightning.pytorch.loggers.logger import DummyLogger, Logger
from matplotlib.figure import Figure

from eegdl.evaluation.scores import FoldScores


class Tracker:
    """Track one run through all its folds. This base class records nothing."""

    shows_figures = False

    @contextmanager
    def opened(self, folder: Path, settings: Mapping[str, Any], run_id: str) -> Iterator[None]:
        """Track until the block ends. ``run_id`` stays the same when the run is resumed."""
        yield

    def logger(self, fold: int, folder: Path) -> Logger:
        """Make the Lightning logger for the training curves of the fold in ``folder``."""
        return DummyLogger()

    def log_figures(self, figures: Mapping[str, Figure]) -> None:
        """Log figures by name, if the tracker ``shows_figures``."""

    def log_results(self, metrics: Mapping[str, Any], scores: Sequence[FoldScores]) -> None:
        """Log the final results. ``metrics`` is the content of ``metrics.json``."""

    def log_models(self, folders: Sequence[Path], store_signal: bool) -> None:
        """Log the folds' saved models. Those that ``store_signal`` must not be uploaded."""


class FoldLogger(DummyLogger):
    """Pass what Lightning logs on to ``log``, under names such as ``fold0/train/loss``."""

    def __init__(self, fold: int, log: Callable[[dict[str, float], int], None]) -> None:
        super().__init__()
        self._fold, self._log = fold, log

    def log_metrics(self, metrics: Mapping[str, float], step: int | None = None) -> None:
        self._log({f"fold{self._fold}/{name}": each for name, each in metrics.items()}, step or 0)
