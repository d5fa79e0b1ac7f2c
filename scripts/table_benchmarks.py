"""Run every model that can enroll a new person on the five benchmarks, and write the results.

Usage: python scripts/table_benchmarks.py DIR [--models NAME ...] [--benchmarks NAME ...]

DIR holds EEGMMIDB, eegmat and the Muse recordings, anywhere under it. The tables go into
docs/results/benchmarks.md, and the picture into docs/images/benchmarks.png.

Running all models takes hours, and a change to one moves the ranks of all. The EERs and their
bootstrap draws are therefore kept in table_benchmarks.npz, and the options measure only some again.
"""

import subprocess
import sys
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace

import numpy as np
from common import PROJECT, Page, percent

from eegdl.cli.configs import choices
from eegdl.files import atomic
from eegdl.reports.leaderboard.overview import (
    Row,
    mean_ranks,
    measured_and_resampled,
    overview_plot,
)
from eegdl.reports.leaderboard.page import overview_table
from eegdl.reports.leaderboard.ranking import rank_runs
from eegdl.reports.leaderboard.runs import find_runs

BENCHMARKS = ["eegmat", "eegmmidb_headband", "eegmmidb_rest", "eegmmidb_tasks", "muse"]
CLASSIFIERS = "classifier efficientnet_b0 inceptionv3 mobilenetv2 resnet50 xception"
# These download their weights, and have windows of their own.
PUBLISHED = "biot cbramod eegpt labram luna reve"
MODELS = [each for each in choices("model") if each not in f"{CLASSIFIERS} {PUBLISHED}".split()]
# The model that has a feature's own scorer, where its name is not the feature's.
PAPERS_MODELS = {"welch_psd": "psd_fusion", "welch_coh": "coh_fusion"}
PAPERS_MODELS |= {feature: f"ocsvm_{feature}" for feature in ("dwt", "emd", "pca")}
# Under each key `model benchmark`, the EER and its draws, as integers at the tables' precision.
KEPT, UNIT = PROJECT / "scripts/table_benchmarks.npz", 1e-4


@dataclass
class Result:
    """The kept EERs of one model on one benchmark, in place of the leaderboard's System."""

    eers: np.ndarray
    leaks: bool = False
    mark: str = ""

    def marked(self, text):
        return text

    def rate(self, _):
        return self.eers[0]

    def resampled(self, _):
        return self.eers[1:]


class Benchmarks(Page):
    @classmethod
    def _add_options(cls, parser):
        for option, names in {"--models": MODELS, "--benchmarks": BENCHMARKS}.items():
            parser.add_argument(option, nargs="+", choices=names, default=names, metavar="NAME")

    def _measured(self) -> dict[str, np.ndarray]:
        models, benchmarks = self.options.models, self.options.benchmarks
        sweep = [f"benchmark={','.join(benchmarks)}", f"model={','.join(models)}"]
        sweep += ["protocol.lengths=[]", f"data.root={self.root}", f"hydra.sweep.dir={self.folder}"]
        command = [sys.executable, "-m", "eegdl.train", "-m", *sweep]
        subprocess.run(command, check=True, stdout=sys.stderr)
        runs = [
            run
            for run in find_runs([self.folder])
            if run.metrics.model in models and run.metrics.benchmark in benchmarks
        ]
        if len(runs) != len(models) * len(benchmarks):
            sys.exit(f"{self.folder} also holds runs with other settings. Name a new --folder.")
        if leaking := {run.metrics.model for run in runs if run.metrics.leakage}:
            sys.exit(f"These models leak: {', '.join(leaking)}.")
        return {
            f"{system.name} {group.example.metrics.benchmark}": measured_and_resampled(system)
            for group in rank_runs(runs)
            for system in group.systems
        }

    @cached_property
    def _eers(self) -> dict[str, list[np.ndarray | None]]:
        """Each model's EERs on each benchmark, or None where it has never been run."""
        new = {key: (x / UNIT).round().astype(np.uint16) for key, x in self._measured().items()}
        kept = (dict(np.load(KEPT)) if KEPT.exists() else {}) | new
        with atomic(KEPT) as partial, partial.open("wb") as file:
            np.savez_compressed(file, **kept)
        known = {key: UNIT * each for key, each in kept.items()}
        return {model: [known.get(f"{model} {each}") for each in BENCHMARKS] for model in MODELS}

    def _complete(self) -> dict[str, np.ndarray]:
        eers = self._eers.items()
        return {name: np.array(each) for name, each in eers if all(x is not None for x in each)}

    def models(self):
        complete = self._complete()
        ranks = dict(zip(complete, mean_ranks(np.array([*complete.values()])), strict=True))
        rows = [
            Row(name, "", [None if x is None else Result(x) for x in eers], *ranks.get(name, ()))
            for name, eers in self._eers.items()
            if any(x is not None for x in eers)
        ]
        overview = SimpleNamespace(
            title="EER in % by benchmark, same day",
            names=BENCHMARKS,
            rows=sorted(rows, key=lambda row: row.mean_rank or np.inf),
        )
        with atomic(PROJECT / "docs/images/benchmarks.png") as partial:
            overview_plot(overview).savefig(partial, format="png", dpi=90)
        table = overview_table(overview)
        lines = [
            [f"`{name.text}`", *(c.text and f"{c.text} <small>{c.aside}</small>" for c in cells)]
            for name, *cells in (row.values() for row in table)
        ]
        return [*table[0]], lines

    def baselines(self):
        rows, eers = [], self._complete()
        for name in (name for name in eers if name.endswith("_whitened")):
            feature = name.removesuffix("_whitened")
            if (original := PAPERS_MODELS.get(feature, feature)) in eers:
                gains = (eers[original] - eers[name])[:, 0]
                rows.append([f"`{original}`", f"`{name}`", *(percent(each, 1) for each in gains)])
        return ["Own scorer", "eegdl's back end", *BENCHMARKS], rows


if __name__ == "__main__":
    Benchmarks.rewrite("benchmarks", __doc__)
