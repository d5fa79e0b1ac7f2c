"""The trials of the UCI EEG database (Begleiter 1995): one value on each line."""

import re
from pathlib import Path

import pandas as pd

from eegdl.errors import InputError
from eegdl.recordings.formats.arrays import from_variables
from eegdl.recordings.formats.contents import Hints, Parts


def read_uci(path: Path, hints: Hints) -> Parts:
    """Read lines of trial, channel, sample and value. A comment gives the step in ms."""
    names = ["trial", "channel", "sample", "value"]
    try:
        rows = pd.read_csv(path, sep=r"\s+", comment="#", names=names, encoding_errors="replace")
        labels = rows["channel"].astype(str).unique().tolist()
        table = rows.pivot(index=["trial", "sample"], columns="channel", values="value")[labels]
        trials = [each.to_numpy(dtype=float).T for _, each in table.groupby("trial")]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is not a list of trial, channel, sample and value ({error}).\nCopy it again."
        ) from error
    variables = {"data": trials, "channels": labels, "unit": "uV"}
    if step := re.search(rb"# *([1-9]\d*\.?\d*) msecs", path.read_bytes()[:1000]):
        variables["sfreq"] = round(1000 / float(step[1]))
    return from_variables(variables, hints, path)
