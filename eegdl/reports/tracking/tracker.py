"""The base class of trackers, the tracker for any Lightning logger, and what they log."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lightning.pytorch.loggers.logger import DummyLogger, Logger
from matplotlib.figure import Figure

from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import RATES, eer_by_person
from eegdl.reports import plots
from eegdl.reports.tables import EXTRA_RATES, GROUP_RATES, Metrics
from eegdl.settings.config_hash import flatten
from eegdl.settings.instantiate import Spec, build, call_with, check_names, find_target, unwrapped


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

    def log_results(self, metrics: Metrics, scores: Sequence[FoldScores]) -> None:
        """Log the final results. ``metrics`` is the content of ``metrics.json``."""

    def log_models(self, folders: Sequence[Path], store_signal: bool) -> None:
        """Log the folds' saved models. With ``store_signal`` they hold EEG: never upload them."""


class FoldLogger(DummyLogger):
    """Pass what Lightning logs on to ``log``, under names such as ``fold0/train/loss``."""

    # Lightning's prefix= would give fold0-train/loss, which is not the documented name.
    def __init__(self, fold: int, log: Callable[[dict[str, float], int], None]) -> None:
        super().__init__()
        self._fold, self._log = fold, log

    def log_metrics(self, metrics: Mapping[str, float], step: int | None = None) -> None:
        self._log({f"fold{self._fold}/{name}": each for name, each in metrics.items()}, step or 0)


class LightningTracker(Tracker):
    """Makes one Lightning logger for each fold's curves, and one for the final metrics.

    A logger that has no ``save_dir`` of its own gets the fold's folder, or the run's.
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

    def log_results(self, metrics: Metrics, scores: Sequence[FoldScores]) -> None:
        self._next(self._folder).log_metrics(final_metrics(metrics), step=0)

    def _next(self, folder: Path, **more: Any) -> Logger:
        self._finalize("success")
        self._current = logger = call_with(self.factory, "logger", save_dir=str(folder))
        logger.log_hyperparams(self._settings | more)
        return logger

    def _finalize(self, status: str) -> None:
        if self._current is not None:
            self._current.finalize(status)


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


def final_metrics(metrics: Metrics) -> dict[str, float]:
    """The rates and counts. Rates on development data get the prefix ``development/``."""
    rates = _with_bounds(metrics, [*RATES, *EXTRA_RATES, "cllr"])
    for attribute, groups in metrics.get("groups", {}).items():
        for name, group in groups.items():
            own = _with_bounds(group, [*GROUP_RATES, "n_subjects"]).items()
            rates |= {f"groups/{_plain(attribute)}/{_plain(name)}/{k}": v for k, v in own}
    for key in ("eer_by_probe_session", "eer_by_enrollment"):
        curve = metrics.get(key, {})
        rates |= {f"{key}/{_plain(point)}": eer for point, eer in curve.items() if len(curve) > 1}
    prefix = "" if metrics["score_on"] == "probes" else "development/"
    return {
        **{f"{prefix}{name}": rate for name, rate in rates.items()},
        **{f"{prefix}controls/{n}/eer": c["eer"] for n, c in metrics.get("controls", {}).items()},
        **{count: metrics[count] for count in ("n_subjects", "n_genuine", "n_impostor")},
        "n_leaks": len(metrics["leakage"]),
        "fit_seconds": sum(fold["fit_seconds"] for fold in metrics["folds"]),
    }


def _with_bounds(figures: Metrics, names: Sequence[str]) -> dict[str, float]:
    """The rates that ``figures`` has, each with its interval as ``_low`` and ``_high``."""
    found: dict[str, float] = {}
    for name in (each for each in names if each in figures):
        keys = name, f"{name}_low", f"{name}_high"
        found |= zip(keys, (figures[name], *(figures.get(f"{name}_interval") or ())), strict=False)
    return found


def _plain(name: str) -> str:
    """MLflow refuses other characters in a metric's name, and a slash would start a section."""
    return re.sub(r"[^\w.-]+", "_", name)


def final_plots(metrics: Metrics, scores: Sequence[FoldScores]) -> dict[str, Figure]:
    """The plots, by name. A pairwise protocol has none by length or by person."""
    figures = {
        "det": plots.det_plot(scores),
        "cmc": plots.cmc_plot(metrics["cmc"]),
        "score_histograms": plots.score_histograms(scores),
    }
    if by_probe := metrics.get("eer_by_probe"):
        by_enrollment = metrics.get("eer_by_enrollment", {})
        figures["eer_by_length"] = plots.length_plot(by_probe, by_enrollment)
    if len(metrics.get("eer_by_probe_session", {})) > 1:
        figures["eer_by_probe_session"] = plots.probe_sessions_plot(metrics)
    if by_person := eer_by_person(scores):
        figures["eer_by_person"] = plots.people_plot(by_person)
    return figures
