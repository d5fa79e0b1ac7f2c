"""Use any Lightning logger as a run's tracker."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lightning.pytorch.loggers import Logger

from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.reports.tracking.contents import final_metrics
from eegdl.reports.tracking.tracker import Tracker
from eegdl.settings.config_hash import flatten
from eegdl.settings.instantiate import Spec, build, call_with, check_names, find_target, unwrapped


def build_tracker(spec: Spec) -> Tracker:
    """Build the tracker that ``logger`` describes: one of eegdl's, or a Lightning logger."""
    target = find_target(spec, "logger")
    if isinstance(target, type) and issubclass(target, Logger):
        return LightningTracker(build({**spec, "_partial_": True}, "logger"))
    if not hasattr(tracker := build(spec, "logger"), "log_results"):
        raise InputError(
            f"logger gives a {type(tracker).__name__}.\nName a class of Lightning logger, such as "
            "lightning.pytorch.loggers.CSVLogger."
        )
    return tracker


class LightningTracker(Tracker):
    """Makes one Lightning logger for each fold's curves, and one for the final metrics.

    Parameters
    ----------
    factory
        The logger's class, or a partial of it. Unless it has a ``save_dir``, it gets the fold's
        folder, or for the final metrics the run's.
    """

    def __init__(self, factory: Callable[..., Logger]) -> None:
        self.factory = factory
        target, positional, keywords = unwrapped(factory)
        check_names(target, len(positional), keywords, "logger", optional=["save_dir"])

    @contextmanager
    def opened(self, folder: Path, settings: Mapping[str, Any], run_id: str) -> Iterator[None]:
        self._folder, self._settings = folder, flatten(settings)
        self._current: Logger | None = None
        status = "failed"
        try:
            yield
            status = "success"
        finally:
            self._finalize(status)

    def logger(self, fold: int, folder: Path) -> Logger:
        return self._next(folder, fold=fold)

    def log_results(self, metrics: Mapping[str, Any], scores: Sequence[FoldScores]) -> None:
        self._next(self._folder).log_metrics(final_metrics(metrics), step=0)

    def _next(self, folder: Path, **more: Any) -> Logger:
        self._finalize("success")
        self._current = logger = call_with(self.factory, "logger", save_dir=str(folder))
        logger.log_hyperparams(self._settings | more)
        return logger

    def _finalize(self, status: str) -> None:
        if self._current is not None:
            self._current.finalize(status)
