import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median

import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.info import main as info
from eegdl.recordings import Folder
from eegdl.settings.selections import in_natural_order
from tests.helpers import noise, write_csv
from tests.recordings.formats.writers import write_edf


def with_manifest(root, rows):
    for n in range(len(rows)):
        write_csv(root / f"r{n}.csv", noise(n, n_times=400))
    lines = (f"r{n}.csv;{subject};{session}" for n, (subject, session) in enumerate(rows))
    (root / "manifest.CSV").write_text("\n".join(["path;subject;session", *lines]), "utf-8")
    return Folder(root)


@pytest.mark.parametrize(
    "names", [("anna", "Anna"), ("Zo\xe9", "Zoe\u0301"), ("07", "7.0"), ("a b", "a\xa0b\u200b")]
)
def test_two_spellings_are_one_person(names, tmp_path):
    source = with_manifest(tmp_path, [(names[0], 1), (names[1], 1), ("x", 1)])
    assert [each.subject for each in source.load()] == [names[0], names[0], "x"]
    assert "count as one subject" in source.notes[0]


@pytest.mark.parametrize(
    "dates",
    [
        ("28.02.2024", "05.03.2024"),
        ("28/02/2024", "05/03/2024"),
        ("12/28/23", "1/5/24"),
        ("day 28-Feb-24", "day 5-Mar-24"),
        ("Feb 28, 2024", "April 5, 2024"),
    ],
)
def test_the_earlier_date_is_the_first_session(dates, tmp_path):
    recordings = with_manifest(tmp_path, [("anna", dates[1]), ("anna", dates[0])]).load()
    first = in_natural_order(each.session for each in recordings)[0]
    assert [each.name for each in recordings if each.session == first] == ["r1.csv"]


def test_dates_whose_order_is_open_are_refused(tmp_path):
    with pytest.raises(InputError, match="2024-03-01"):
        with_manifest(tmp_path, [("anna", "01/03/2024"), ("anna", "02/01/2024")]).load()


def test_companion_files_are_skipped_with_a_note(tmp_path):
    write_edf(tmp_path / "anna/night-PSG.edf", [("EEG Fpz-Cz", noise(0)[0], 160)])
    write_edf(tmp_path / "anna/night-Hypnogram.edf", [("EDF Annotations", [0] * 30, 30)])
    np.savetxt(tmp_path / "anna/markers.txt", noise(1).T)
    shutil.make_archive(tmp_path / "anna/night-PSG", "zip", tmp_path / "anna", "night-PSG.edf")
    source = Folder(tmp_path)
    assert [each.name for each in source.load()] == ["anna/night-PSG.edf"]
    assert "anna/markers.txt, anna/night-Hypnogram.edf" in source.notes[0]


def test_a_run_repeats_what_reading_noticed(train, tmp_path):
    for n, name in enumerate(["a/1", "a/2", "b/1", "b/2"]):
        signals = [
            (x, row, 160) for x, row in zip(["C3", "C4", "Cz", "SP1"], noise(n), strict=True)
        ]
        write_edf(tmp_path / f"eeg/{name}.edf", signals, "mV" if name == "b/2" else "uV")
    run = train("model=mcl", "data=folder", f"data.root={tmp_path}/eeg", "protocol=cross_run")
    for text in (
        run.console.out + run.console.err,
        (run.folder / "report.html").read_text("utf-8"),
    ):
        for noticed in ("amplitude of b/2.edf", "unusual amplitude", "SP1 may be EEG"):
            assert noticed in " ".join(text.split())


@pytest.mark.slow
def test_output_in_an_ascii_locale_and_through_a_closed_pipe(tmp_path):
    with_manifest(tmp_path, [("Zo\xe9", 1), ("ben", 1)])
    command = [sys.executable, "-m", "eegdl.info", tmp_path]
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert b"Zo\\xe9" in subprocess.check_output(command, env=ascii_locale)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_collected_hard_files(capsys):
    if not (root := Path(os.environ.get("EEGDL_FORMATS", "none")).parent / "hard_files").is_dir():
        pytest.skip("set EEGDL_FORMATS to the folder of device exports, beside hard_files/")
    with (root / "expected.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if "." in row["file"]]
    axes = {"time_chan_trial.mat": "time,channels", "chan_time_trial.mat": "channels,time"}
    for row in (row for row in rows if row["file"] != "error_cell_first_column.csv"):
        named = [f"data.axes=[{axes[row['file']]},epochs]"] if row["file"] in axes else []
        info([str(root / row["file"]), "--json", *row["settings"].split(), *named])
        found = json.loads(capsys.readouterr().out)
        assert row["right_channels"] in (",".join(found["channels"]), str(len(found["channels"])))
        expected = [float(row[f"right_{key}"]) for key in ("sfreq", "n_times", "median_std_uv")]
        assert [found["sfreq"], found["n_times"]] == expected[:2], row["file"]
        assert median(found["std_uv"]) == pytest.approx(expected[2], rel=0.02), row["file"]
