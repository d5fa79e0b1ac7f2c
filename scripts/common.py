"""What the benchmarks and table scripts share."""

import json
import subprocess
import sys
import timeit
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any


def result(folder: Path, *arguments: str, module: str = "eegdl.train") -> dict[str, Any]:
    """The metrics of a command, which is run unless ``folder`` already holds them."""
    path = folder / "metrics.json"
    if not path.exists():
        command = [sys.executable, "-m", module, *arguments, f"hydra.run.dir={folder}"]
        subprocess.run(command, check=True, stdout=sys.stderr)
    return json.loads(path.read_text(encoding="utf-8"))


def percent(rate: float, decimals: int = 2) -> str:
    return f"{100 * rate:.{decimals}f}"


def best_seconds(work: Callable[[], object], repeats: int = 2) -> float:
    """The shortest of several timings, which other load and cold caches disturb least."""
    return min(timeit.repeat(work, number=1, repeat=repeats))


def markdown_row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(map(markdown_row, [header, ["---"] * len(header), *rows]))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is known."""
    print(markdown_table(header, []))
    for row in rows:
        print(markdown_row(row), flush=True)
