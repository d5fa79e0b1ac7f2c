"""The tracker for Weights & Biases."""

import glob
import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import numpy as np
from lightning.pytorch.loggers import Logger
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pydantic import PositiveFloat

from eegdl.errors import InputError
from eegdl.evaluation.scores import FoldScores
from eegdl.evaluation.summary import eer_by_person
from eegdl.progress import note
from eegdl.reports.text import Metrics
from eegdl.reports.tracking.tracker import FoldLogger, Tracker, final_metrics, final_plots

# Entries of metrics.json that go into the run's summary.
_SETUP = ("data", "protocol", "recordings")
_CAVEATS = ("leakage", "unknown_weights", "simulated", "same_session", "same_day")


class Wandb(Tracker):
    """Log all folds to one wandb run. Log offline if there is no API key or no connection.

    ``mode=None`` follows wandb's own setting, and ``timeout`` is the seconds to wait for the
    server. ``log_model`` uploads the saved models, unless they contain EEG signal.
    """

    shows_figures = True

    def __init__(
        self,
        project: str = "eegdl",
        entity: str | None = None,
        group: str | None = None,
        tags: Sequence[str] = (),
        mode: Literal["online", "offline", "disabled"] | None = None,
        log_model: bool = True,
        timeout: PositiveFloat = 30,
    ) -> None:
        self.options = {"project": project, "entity": entity, "group": group, "tags": list(tags)}
        self.mode = mode
        self.log_model = log_model
        self.timeout = timeout
        # Importing wandb takes a second, so do it only when this tracker is used.
        self._wandb = import_module("wandb")
        try:
            self._wandb.Settings(project=project, run_tags=tuple(tags))
        except (self._wandb.Error, ValueError) as error:
            raise InputError(
                f"wandb refuses logger.project or logger.tags: {error}\n"
                "Correct it. A team's name goes in logger.entity."
            ) from error

    @contextmanager
    def opened(self, folder: Path, settings: Mapping[str, Any], run_id: str) -> Iterator[None]:
        self._run = self._start(folder, settings, run_id)
        exit_code = 1
        try:
            yield
            exit_code = 0
        finally:
            self._run.finish(exit_code)
            # An offline run's file is complete only after wandb's service has stopped.
            self._wandb.teardown(exit_code)

    def logger(self, fold: int, folder: Path) -> Logger:
        defined: set[str] = set()

        def log(values: dict[str, float], step: int) -> None:
            # wandb's own step cannot start again in each fold, so the curves get axes of their own.
            axis = f"fold{fold}/epoch" if f"fold{fold}/epoch" in values else f"fold{fold}/step"
            for name in values.keys() - defined - {axis}:
                self._run.define_metric(name, step_metric=axis)
            defined.update(values)
            self._run.log({axis: step} | values)

        return FoldLogger(fold, log)

    def log_figures(self, figures: Mapping[str, Figure]) -> None:
        self._run.log({name: self._image(figure) for name, figure in figures.items()})

    def log_results(self, metrics: Metrics, scores: Sequence[FoldScores]) -> None:
        self.log_figures(final_plots(metrics, scores))
        # wandb joins the tables of one name over all runs that a workspace shows.
        tables = {
            f"tables/{name}": self._wandb.Table([*rows[0]], [[*row.values()] for row in rows])
            for name, rows in _tables(metrics, scores).items()
            if rows
        }
        self._run.log(final_metrics(metrics) | tables)
        self._run.summary.update({name: metrics[name] for name in (*_SETUP, *_CAVEATS)})

    def log_models(self, folders: Sequence[Path], store_signal: bool) -> None:
        if not self.log_model:
            return
        if store_signal:
            note("This model's templates are EEG, so it is not given to wandb.")
            return
        name = re.sub(r"[^\w.-]", "_", f"model-{self._run.id}", flags=re.ASCII)
        artifact = self._wandb.Artifact(name, type="model")
        for folder in folders:
            for file in ("model.json", "model.safetensors"):
                artifact.add_file(
                    str(folder / file), f"{folder.name}/{file}", skip_cache=True, policy="immutable"
                )
        self._run.log_artifact(artifact)

    def _image(self, figure: Figure) -> Any:
        # wandb takes a figure only if pyplot is imported, so it gets the pixels.
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        return self._wandb.Image(np.asarray(canvas.buffer_rgba()))

    def _start(self, folder: Path, settings: Mapping[str, Any], run_id: str) -> Any:
        wandb = self._wandb
        quiet = {"silent": True, "console": "off", "save_code": False, "init_timeout": self.timeout}
        options = {name: value for name, value in self.options.items() if value} | {
            "name": folder.name,
            "dir": os.environ.get("WANDB_DIR", folder),
            "config": dict(settings),
            "settings": wandb.Settings(**quiet),
        }
        # The agent of a wandb sweep has chosen the run and its project.
        if os.environ.get("WANDB_SWEEP_ID"):
            del options["project"]
        else:
            options["id"] = run_id
        mode, reason = self.mode or wandb.setup().settings.mode, ""
        if mode == "online":
            try:
                if wandb.login(prompt=False, verify=False):
                    run = wandb.init(**options, mode="online", resume="allow")
                    note(f"wandb: {run.url}")
                    return run
                reason = " has no key (run: wandb login), so it"
            except wandb.Error as error:
                reason = f" refuses or cannot be reached ({error}), so it"
                # wandb's service still holds the run's id.
                wandb.teardown()
            mode = "offline"
        run = wandb.init(**options, mode=mode)
        if run.offline:
            # Each start of a run, such as after a requeue, has a folder of its own.
            parts = sorted(Path(run.dir).parents[1].glob(f"offline-run-*-{glob.escape(run.id)}"))
            note(f"wandb{reason} logs offline. To upload: wandb sync {shlex.join(map(str, parts))}")
        return run


def _tables(metrics: Metrics, scores: Sequence[FoldScores]) -> dict[str, list[dict[str, Any]]]:
    """Rows that have the same columns in every run, so that a sweep's tables can be joined."""
    run = {name: metrics[name] for name in ("model", "data", "protocol", "seed", "score_on")}
    run |= {"benchmark": metrics.get("benchmark", ""), "n_leaks": len(metrics["leakage"])}

    def rates(figures: Metrics) -> dict[str, float]:
        return {name: figures[name] for name in ("eer", "rank1", "auc", "fnmr_at_fmr_1pct")}

    by_probe = metrics.get("eer_by_probe", {})
    # People are ranked instead of named, since a dashboard is often shared.
    by_person = enumerate(sorted(eer_by_person(scores).values(), reverse=True), 1)
    return {
        "results": [run | rates(metrics)],
        "folds": [run | {"fold": each["fold"]} | rates(each) for each in metrics["folds"]],
        "eer_by_length": [run | {"seconds": float(s), "eer": eer} for s, eer in by_probe.items()],
        "eer_by_person": [run | {"rank": rank, "eer": eer} for rank, eer in by_person],
    }
