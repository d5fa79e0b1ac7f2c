"""Compare an exported model's scores and latency with eegdl's, on one thread.

Usage: python scripts/bench_export.py RUN... [--trust PACKAGE]

Each run's first fold is exported with its people. onnxruntime then scores that fold's probes in a
process that cannot import eegdl or torch.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import torch
from common import best_seconds, print_table

from eegdl.deploy.exporting import export
from eegdl.runs.saved_model import load_model
from eegdl.runs.study import plan_study
from eegdl.settings.start import saved_folds

COLLEAGUE = """
import sys, timeit
sys.modules.update(eegdl=None, torch=None)
import numpy as np, onnxruntime
options = onnxruntime.SessionOptions()
options.intra_op_num_threads = 1
model, windows = onnxruntime.InferenceSession("model.onnx", options), np.load("probes.npy")
scores = np.concatenate([model.run(["scores"], {"windows": x[None]})[0] for x in windows])
times = timeit.repeat(lambda: model.run(["scores"], {"windows": windows[:1]}), number=1, repeat=30)
np.savez("found.npz", scores=scores, seconds=min(times))
"""


@torch.no_grad()
def compared(run: Path, trust: list[str]) -> list[object]:
    saved = load_model(saved_folds(run)[0], trust)
    (study := plan_study(saved.settings)).data.prepare_data()
    rows = np.sort(np.random.default_rng(0).permutation(study.folds[0].probe)[:300])
    windows, model = torch.cat([x for x, _ in study.data.loader(rows)]), saved.model
    scores = torch.cat([model.score(model.embed(x)) for x in windows.split(32)]).numpy()
    seconds = best_seconds(lambda: model.score(model.embed(windows[:1])), 30)
    with tempfile.TemporaryDirectory() as folder:
        export(run, Path(folder), True, trust)
        np.save(Path(folder, "probes.npy"), windows)
        subprocess.run([sys.executable, "-c", COLLEAGUE], cwd=folder, check=True)
        found = dict(np.load(Path(folder, "found.npz")))
    differing = (found["scores"] >= saved.threshold) != (scores >= saved.threshold)
    error = abs(found["scores"] - scores).max()
    times = (f"{1000 * each:.1f}" for each in (seconds, found["seconds"]))
    shape = " x ".join(map(str, saved.input_spec.shape))
    decisions = f"{differing.sum()} of {differing.size:,}"
    return [saved.settings["name"], shape, f"{error:.1g}", decisions, *times]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", nargs="+", type=Path)
    parser.add_argument("--trust", action="append", default=[])
    parsed = parser.parse_args()
    torch.set_num_threads(1)
    header = ["Model", "Input", "Largest error", "Other decisions", "eegdl, ms", "onnxruntime, ms"]
    print_table(header, (compared(run, parsed.trust) for run in parsed.runs))
