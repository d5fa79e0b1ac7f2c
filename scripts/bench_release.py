"""Benchmark this code against release 0.1, in one run.

Usage: python scripts/bench_release.py DIR

DIR holds EEGMMIDB. Run it in a git clone, on an idle machine. Each measurement is a new process
that imports one of the two versions.
"""

import argparse
import gzip
import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from common import PROJECT, print_table, unpack_release

from eegdl.compatibility import ADDED_ARGUMENTS, CHANGED_DEFAULTS

# Each program prints its own seconds, and a digest of what it computed.
SETUP = """
import hashlib, sys, time, numpy as np, torch
from pathlib import Path
from eegdl.recordings import EEGMMIDB
from eegdl.features import Aperiodic
from eegdl.datamodules import CubeCodes, Windows
root, cache = Path(sys.argv[1]), Path(sys.argv[2])
def timed(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started
"""
BATCHES = """
torch.set_num_threads(1)
data = Windows(EEGMMIDB(root, runs="1-2").load(), cache_dir=cache)
data.prepare_data()
rows = np.random.default_rng(0).permutation(len(data.table))
make_loader = getattr(data, "loader_with", data.loader)  # The release's name for it.
loader = make_loader(rows, torch.zeros(len(rows)), batch_size=64)
print(min(timed(lambda: [None for _ in loader]) for _ in range(4)) / len(loader))
"""
CUBE_CODES = """
options = {options}
data = CubeCodes(EEGMMIDB(root, "1-2", "3-14").load(), cache_dir=cache, **options)
print(timed(data.prepare_data))
print(*sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in cache.glob("*.npy")))
"""
APERIODIC = """
signals = [torch.from_numpy(each.signal).float() for each in EEGMMIDB(root, "1-10", 1).load()]
windows = torch.cat([each.unfold(-1, 1600, 1600).transpose(0, 1) for each in signals])
feature = Aperiodic(160)
print(min(timed(lambda: [feature(batch) for batch in windows.split(20)]) for _ in range(4)))
"""
MANY = "model=mcl protocol=cross_session data.subjects=1-{}"


class Outcome(NamedTuple):
    seconds: float
    gigabytes: float
    lines: list[str]


class Benchmarks:
    def __init__(self, root: Path, folder: Path) -> None:
        self.root, self.folder = root.absolute(), folder
        self.versions = [unpack_release(folder / "release"), PROJECT]

    def batches(self) -> Iterator[list[str]]:
        old, new = (self._program(version, BATCHES) for version in self.versions)
        yield self._row("Reading 64 samples from 218 files, one core", old, new)

    def cube_codes(self) -> Iterator[list[str]]:
        as_released = ADDED_ARGUMENTS["CubeCodes"] | CHANGED_DEFAULTS["CubeCodes"]
        old = self._program(self.versions[0], CUBE_CODES.format(options={}))
        for name, options in {
            "with the release's filters and 200 ICA iterations": as_released,
            "of the same three bands": CHANGED_DEFAULTS["CubeCodes"],
            "of today's five bands": {},
        }.items():
            new = self._program(PROJECT, CUBE_CODES.format(options=options))
            remark = "The same bytes" if old.lines == new.lines else ""
            yield self._row(f"Building Cube-Codes {name}", old, new, remark)

    def aperiodic(self) -> Iterator[list[str]]:
        # The time of this one varies much from process to process.
        rounds = [[self._program(v, APERIODIC) for v in self.versions] for _ in range(3)]
        old, new = (min(each) for each in zip(*rounds, strict=True))
        yield self._row("The aperiodic fit of 3,840 spectra", old, new)

    def start_up(self) -> Iterator[list[str]]:
        def fastest(*command: object) -> list[Outcome]:
            rounds = [[self._run(v, *command) for v in self.versions] for _ in range(4)]
            return [min(each) for each in zip(*rounds, strict=True)]

        yield self._row("`model=mcl`", *fastest("-m", "eegdl.train", "model=mcl"))
        settings = "model=brainprint data=eegmmidb data.subjects=1-16 protocol=unseen_subjects"
        settings += " protocol.folds=[0] protocol.lengths=[] hydra.run.dir=login"
        first, second = (next(self.root.rglob(f"S020R0{run}.edf")) for run in (1, 2))
        release = self.versions[0]
        self._run(release, "-m", "eegdl.train", *settings.split(), f"data.root={self.root}")
        for version in self.versions:
            self._run(version, "-m", "eegdl", "init", "login")
            self._run(version, "-m", "eegdl", "enroll", "user", first)
        yield self._row("`eegdl verify`", *fastest("-m", "eegdl", "verify", "user", second))

    def many_people(self) -> Iterator[list[str]]:
        old, new = (self._people(version, 500) for version in self.versions)
        remark = "The same rows" if old.lines == new.lines else "Other rows"
        remark += f", and {new.gigabytes:.1f} GB against {old.gigabytes:.1f} GB"
        yield self._row(f"`{MANY.format(500)}`", old, new, remark)

    def thousands(self) -> Iterator[list[str]]:
        new = self._people(PROJECT, 2000)
        yield [f"`{MANY.format(2000)}`", "", f"{new.seconds:.3g}", "", f"{new.gigabytes:.1f} GB"]

    def _people(self, version: Path, count: int) -> Outcome:
        with tempfile.TemporaryDirectory(dir=self.folder) as name:
            places = [f"hydra.run.dir={name}/run", f"input.cache_dir={name}/cache"]
            outcome = self._run(version, "-m", "eegdl.train", *MANY.format(count).split(), *places)
            digests = []
            for path in Path(name).glob("run/scores.csv.gz"):
                with gzip.open(path) as file:
                    digests.append(hashlib.file_digest(file, "sha256").hexdigest())
        return outcome._replace(lines=digests)

    def _program(self, version: Path, program: str) -> Outcome:
        with tempfile.TemporaryDirectory(dir=self.folder) as cache:
            _, gigabytes, lines = self._run(version, "-c", SETUP + program, self.root, cache)
        return Outcome(float(lines[0]), gigabytes, lines[1:])

    def _run(self, version: Path, *arguments: object) -> Outcome:
        variables = {"PYTHONPATH": str(version), "EEGDL_CACHE": str(self.folder / "cache")}
        # Each version needs its own gallery, since the release cannot open a migrated one.
        variables["EEGDL_GALLERY"] = str(self.folder / f"{version.name}.db")
        command, started = [sys.executable, *map(str, arguments)], time.perf_counter()
        options = {"cwd": self.folder, "env": os.environ | variables, "text": True}
        with subprocess.Popen(command, stdout=subprocess.PIPE, **options) as process:
            lines = process.stdout.read().splitlines()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"This failed with {version}: {command}")
        return Outcome(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9, lines)

    def _row(self, name: str, old: Outcome, new: Outcome, remark: str = "") -> list[str]:
        times = (f"{each.seconds:.3g}" for each in (old, new))
        return [name, *times, f"{old.seconds / new.seconds:.1f}×", remark]


def main() -> None:
    names = [name for name in vars(Benchmarks) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parsed = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmarks = Benchmarks(parsed.root, Path(folder))
        rows = (row for name in parsed.only for row in getattr(benchmarks, name)())
        print_table(["Work", "Release, s", "Now, s", "Speedup", "Remarks"], rows)


if __name__ == "__main__":
    main()
