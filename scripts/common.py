"""Helpers shared by the scripts."""

import json
import re
import subprocess
import sys
import timeit
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

PROJECT, RELEASE = Path(__file__).resolve().parents[1], "a00a818"


def unpack_release(folder: Path, commit: str = RELEASE) -> Path:
    """Write a commit's files from git into a folder, and return the folder."""
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=PROJECT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def result(folder: Path, *arguments: str, module: str = "eegdl.train") -> dict[str, Any]:
    """Run a command and return its metrics. Skip the run if ``folder`` already holds them."""
    path = folder / "metrics.json"
    if not path.exists():
        # Run in this process, because importing torch takes longer than most runs.
        sys.argv = [module, *arguments, f"hydra.run.dir={folder}"]
        with redirect_stdout(sys.stderr):
            import_module(module).main()
    return json.loads(path.read_text(encoding="utf-8"))


def login_run(root: Path, folder: Path, settings: str = "model=brainprint") -> Path:
    """Train the run of docs/how-to/login.md, with subjects 1 to 20 unseen. Return its folder."""
    protocol = "test_subjects=1-20 enroll_runs=[1] probe_runs=[3,4] background_runs=[1,2]"
    arguments = [*settings.split(), *(f"protocol.{each}" for each in protocol.split())]
    run = folder / re.sub(r"\W+", "_", settings)
    result(run, "protocol=unseen_subjects", "data=eegmmidb", f"data.root={root}", *arguments)
    return run


def percent(rate: float, decimals: int = 2) -> str:
    return f"{100 * rate:.{decimals}f}"


def best_seconds(work: Callable[[], object], repeats: int = 2) -> float:
    """The shortest of several timings: the one least affected by other load and cold caches."""
    return min(timeit.repeat(work, number=1, repeat=repeats))


def markdown_row(cells: Sequence[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(map(markdown_row, [header, ["---"] * len(header), *rows]))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, writing each row as soon as it is computed."""
    print(markdown_table(header, []))
    for row in rows:
        print(markdown_row(row), flush=True)
