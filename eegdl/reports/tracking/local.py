"""Trackers that write into the run's folder."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from lightning.pytorch.loggers import CSVLogger, Logger
from matplotlib.figure import Figure

from eegdl.errors import import_extra
from eegdl.evaluation.scores import FoldScores
from eegdl.reports.tracking.tracker import FoldLogger, Tracker, final_metrics, final_plots
from eegdl.settings.config_hash import flatten


class CSV(Tracker):
    """Write curves to ``foldN/<name>/version_K/metrics.csv``. Each resume adds a version."""

    def __init__(self, name: str = "logs") -> None:
        self.name = name

    def logger(self, fold: int, folder: Path) -> Logger:
        return CSVLogger(folder, self.name)


class TensorBoard(Tracker):
    """Write the config, curves, final metrics and plots as events in ``RUN/<name>``."""

    shows_figures = True

    def __init__(self, name: str = "tensorboard") -> None:
        self.name = name
        self._library = import_extra("torch.utils.tensorboard", "tensorboard", "tensorboard")

    @contextmanager
    def opened(self, folder: Path, settings: Mapping[str, Any], run_id: str) -> Iterator[None]:
        self._settings = settings
        with self._library.SummaryWriter(str(folder / self.name), flush_secs=10) as self._writer:
            lines = yaml.safe_dump(dict(settings), sort_keys=False, allow_unicode=True).splitlines()
            # Indent the text, so that Markdown renders it as a code block.
            self._writer.add_text("config", "\n".join(f"    {line}" for line in lines))
            yield

    def logger(self, fold: int, folder: Path) -> Logger:
        return FoldLogger(fold, self._log)

    def log_results(self, metrics: Mapping[str, Any], scores: Sequence[FoldScores]) -> None:
        settings = {
            key: value if isinstance(value, int | float) else str(value)
            for key, value in flatten(self._settings).items()
        }
        self._writer.add_hparams(settings, final_metrics(metrics), run_name=".", global_step=0)
        self.log_figures(final_plots(metrics, scores))

    def log_figures(self, figures: Mapping[str, Figure]) -> None:
        for name, figure in figures.items():
            self._writer.add_figure(name, figure, close=False)

    def _log(self, values: dict[str, float], step: int) -> None:
        for name, value in values.items():
            self._writer.add_scalar(name, value, step)
