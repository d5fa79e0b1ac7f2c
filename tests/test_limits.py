"""Input past the stated limits is refused, and one bad run stops no report."""

import gzip
import json
import os
import shutil
from pathlib import Path

import pytest

from eegdl.errors import InputError
from eegdl.recordings import Folder
from tests.helpers import TINY, noise, write_csv

MCL = ["model=mcl", *TINY, "protocol=cross_run"]


def bomb(template):
    levels = (f"k{n}: &k{n} " + template % ", ".join([f"*k{n - 1}"] * 9) for n in range(1, 12))
    return "\n".join(["k0: &k0 {a: 1}", *levels])


def with_metric(**changes):
    return lambda path: path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("config.yaml", bomb("[%s]"), "aliases"),
        ("config.yaml", bomb("{<<: [%s]}"), "aliases"),
        ("config.yaml", "a: &a [*a]", "aliases"),
        ("config.yaml", "[" * 2000 + "]" * 2000, "levels deep"),
        ("config.yaml", "a: [{1: 1, b: 2}]", "TypeError"),
        ("metrics.json", "[" * 10**5, "levels deep"),
        ("metrics.json", "[" * 300 + "]" * 300, "levels deep"),
        ("metrics.json", lambda path: os.truncate(path, 2**32), "the limit"),
        ("metrics.json", with_metric(controls={"mains": {}}), "controls"),
        ("scores.csv.gz", lambda p: p.write_bytes(gzip.compress(bytes(2**20)) * 99), "damaged"),
    ],
    ids=range(10),
)
def test_a_bad_run_is_left_out_of_a_report(name, damage, cause, shell, trained):
    for folder in ("good", "bad"):
        shutil.copytree(trained(*MCL), f"runs/{folder}")
    path = Path("runs/bad", name)
    damage(path) if callable(damage) else path.write_text(damage)
    done = shell("report runs")
    assert (done.status, "Leaving out a run" in done.err, cause in done.err) == (0, True, True)
    assert len(Path("runs/leaderboard.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize(("name", "cause"), [("a/1.csv", "NUL bytes"), ("manifest.csv", "limit")])
def test_a_sparse_tail_is_refused(name, cause, tmp_path):
    write_csv(tmp_path / "a/1.csv", noise(0))
    (tmp_path / "manifest.csv").write_text("path,subject\na/1.csv,a\n")
    os.truncate(tmp_path / name, 2**32)
    with pytest.raises(InputError, match=cause):
        Folder(tmp_path).load()
