"""Run eegdl once for each set of settings, and lay the runs' figures out as a table."""

import csv
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from common import percent, result

from eegdl.files import atomic
from eegdl.settings.config_hash import digest

TRAIN, OPTIMIZE = "eegdl.train", "eegdl.optimize"
HEADBAND = "data.channels=[AF7,AF8,TP7,TP8]"
# The recordings of the benchmarks, for other protocols.
EEGMAT, MUSE = "data=eegmat data.crop=[0,60]", "data=muse data.crop=[0,120]"

Metrics = dict[str, Any]


@dataclass
class Runs:
    """Runs on the cohorts under ``root``. With ``again``, each is repeated once."""

    root: Path
    folder: Path
    again: bool = False
    _cleared: set[Path] = field(default_factory=set)

    def folder_of(self, settings: str, module: str = TRAIN) -> Path:
        name = re.sub(r"\W+", "_", f"{module} {settings}".replace("protocol.", ""))
        return self.folder / (name if len(name) < 200 else f"{name[:180]}_{digest(name)}")

    def clear(self, runs: Iterable[str], module: str = TRAIN) -> None:
        """Delete the runs that ``again`` repeats, so that a later command resumes the new ones."""
        for folder in {self.folder_of(each, module) for each in runs} - self._cleared:
            if self.again and folder.exists():
                shutil.rmtree(folder)
            self._cleared.add(folder)

    def __call__(self, settings: str, module: str = TRAIN, root: Path | None = None) -> Metrics:
        """The metrics of a run, which is started or resumed unless it has finished."""
        self.clear([settings], module)
        folder, arguments = self.folder_of(settings, module), settings.split()
        metrics = result(folder, *arguments, f"data.root={root or self.root}", module=module)
        # Only the papers' experiments leak on purpose.
        if metrics.get("leakage") and "experiment=" not in settings:
            sys.exit(f"The run in {folder} leaks: {metrics['leakage']}")
        return metrics

    def find(self, name: str) -> Path:
        """The file or folder of this name, anywhere under the root."""
        return next(self.root.rglob(name), None) or sys.exit(f"{self.root} holds no {name}.")


def merged(*settings: str) -> str:
    """Join settings, of which a later one replaces an earlier one with the same key."""
    words = " ".join(settings).split()
    return " ".join({word.partition("=")[0]: word for word in words}.values())


def rate(*path: str | int, decimals: int = 1) -> Callable[[Metrics], str]:
    """A function that gives ``metrics[path[0]][path[1]]...`` in %."""

    def figure(metrics: Any) -> str:
        for key in path:
            metrics = metrics[key]
        return percent(metrics, decimals)

    return figure


@dataclass
class Grid:
    """A table with a run for each row and column, whose settings are added to ``base``.

    ``rows`` maps settings to the cells that ``notes`` names, such as a paper's figures. Each
    column has a cell for each of ``figures``. A cell joins its figures for ``variants`` by a slash.
    """

    base: str
    rows: dict[str, Sequence[object]] | Sequence[str]
    notes: Sequence[str] = ()
    columns: dict[str, str] = field(default_factory=lambda: {"": ""})
    figures: dict[str, Callable[[Metrics], object]] = field(
        default_factory=lambda: {"EER": rate("eer")}
    )
    variants: Sequence[str] = ("",)
    subfolder: str = ""

    def __call__(self, runs: Runs) -> tuple[list, list]:
        def settings(row: str, column: str) -> list[str]:
            return [merged(self.base, row, self.columns[column], x) for x in self.variants]

        runs.clear(x for row in self.rows for each in self.columns for x in settings(row, each))
        root, rows = runs.find(self.subfolder) if self.subfolder else None, []
        for row in self.rows:
            rows.append(cells := [row and f"`{row}`", *(self.rows[row] if self.notes else ())])
            for column in self.columns:
                found = [runs(each, root=root) for each in settings(row, column)]
                cells += [" / ".join(map(str, map(f, found))) for f in self.figures.values()]
        names = [f"{f}, {c}" if c else f for c in self.columns for f in self.figures]
        return ["Settings", *self.notes, *names], rows


def on_benchmarks(*names: str) -> dict[str, str]:
    return {f"`{name}`": f"benchmark={name}" for name in names}


def read_csv(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [*csv.reader(file)]


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    """Write rows atomically, without Markdown's backticks."""
    with atomic(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        plain = ([str(cell).replace("`", "") for cell in row] for row in rows)
        csv.writer(file, lineterminator="\n").writerows(plain)
