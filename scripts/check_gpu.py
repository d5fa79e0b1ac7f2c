"""Check eegdl on this machine's GPU, with simulated EEG. It needs no network and no data.

Usage: python scripts/check_gpu.py [--eegmmidb DIR] [--accelerator cpu] [--small]

It trains, resumes, scores and exports each family of models, and measures the training speed. The
exit status is 1 if a check fails. With --eegmmidb, it then runs experiment=esener2023 for hours.
"""

import argparse
import os
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from bench_gpu import print_speeds
from common import percent, print_table, result
from lightning import Callback

from eegdl.deploy.exporting import export
from eegdl.errors import InputError
from eegdl.training.trainer import Training

DATA = "data=simulated data.subjects=1-4 data.runs=[1,2] data.duration=30 protocol=cross_session"
STEPS = "trainer.max_epochs=2 trainer.limit_train_batches=4 input.batch_size=8"
FAMILIES = {
    "Encoder": f"model=envelopenet {STEPS}",
    "Encoder, compiled": f"model=envelopenet trainer.compile=true {STEPS}",
    "Your network": f"model=classifier {STEPS}",
    "Image backbone": f"model=mobilenetv2 model.pretrained=false {STEPS}",
    "Any montage": f"model=pairnet model.per_person=4 {STEPS}",
    "Closed form": "model=brainprint",
    "Matcher": "model=logcov",
    "One class": "model=cnn_autoencoder model.scorer.detector.epochs=2",
}
SMALL = "Encoder", "Matcher"
# Relative to the standard deviation of the scores.
TOLERANCE = 0.01


class InterruptionError(Exception):
    """Stands for a job's time limit."""


class Interrupt(Callback):
    """Stops a fit before its second epoch, once, if it is armed."""

    is_armed = False

    def on_train_epoch_start(self, trainer, pl_module):
        if trainer.current_epoch == 1 and Interrupt.is_armed:
            Interrupt.is_armed = False
            raise InterruptionError


def difference(first: Path, second: Path) -> float:
    a, b = (pd.read_csv(each / "scores.csv.gz")["score"] for each in (first, second))
    return (a - b).abs().max() / a.std()


def check(settings: str, accelerator: str, folder: Path) -> list[str]:
    """A family's row. Its last cell says whether it has passed."""
    arguments = [*f"{DATA} {settings} controls=false trainer.accelerator={accelerator}".split()]
    run, on_cpu, resumed = folder / "run", folder / "cpu", None
    metrics = result(run, *arguments)
    result(on_cpu, str(run), "trainer.accelerator=cpu", module="eegdl.evaluate")
    if STEPS in settings:
        arguments.append(f"+callbacks.interrupt._target_={__name__}.Interrupt")
        Interrupt.is_armed = True
        with suppress(InterruptionError):
            result(folder / "resumed", *arguments)
        assert not Interrupt.is_armed, "the fit was not interrupted"
        result(folder / "resumed", *arguments)
        resumed = difference(run, folder / "resumed")
    try:
        exported = "no ONNX" if export(run, folder / "export") else "yes"
    except InputError:
        # Only networks must export.
        if STEPS in settings:
            raise
        exported = "not possible"
    apart = difference(run, on_cpu)
    is_ok = apart <= TOLERANCE and (resumed or 0) <= TOLERANCE
    shown = "" if resumed is None else f"{resumed:.0e}"
    return [percent(metrics["eer"]), f"{apart:.0e}", shown, exported, "ok" if is_ok else "FAILED"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accelerator", default="cuda", help="cuda, mps or cpu")
    parser.add_argument("--small", action="store_true", help="two families, and no compiling")
    parser.add_argument("--eegmmidb", type=Path, metavar="DIR", help="the folder of EEGMMIDB")
    options, rows = parser.parse_args(), []
    try:
        print(f"Device: {Training(accelerator=options.accelerator).device_name}\n")
    except InputError as error:
        sys.exit(f"error: {error}")
    with TemporaryDirectory() as scratch:
        os.environ["EEGDL_CACHE"] = scratch
        for number, name in enumerate(SMALL if options.small else FAMILIES):
            try:
                cells = check(FAMILIES[name], options.accelerator, Path(scratch, str(number)))
            except (Exception, SystemExit):  # One failure must not hide the other families.
                traceback.print_exc()
                cells = ["", "", "", "", "FAILED"]
            rows.append([name, *cells])
        header = ["Family", "EER, simulated", "From the CPU's", "Resumed", "Exported", "Result"]
        print_table(header, rows)
        print_speeds(options.accelerator, options.small)
        if options.eegmmidb:
            where = f"data.root={options.eegmmidb}", f"trainer.accelerator={options.accelerator}"
            metrics = result(Path("runs/esener2023").absolute(), "experiment=esener2023", *where)
            print(f"\nesener2023: rank-1 {percent(metrics['rank1'])} %, in runs/esener2023")
    sys.exit(any(row[-1] != "ok" for row in rows))


if __name__ == "__main__":
    main()
