"""Clocks, headers and small formats, and what damage to them must not do."""

import csv
import json
import os
import pickle
from pathlib import Path
from statistics import median

import mne
import numpy as np
import pytest
import scipy.io

from eegdl.errors import InputError
from eegdl.info import main as info
from eegdl.recordings import Folder
from eegdl.recordings.formats.contents import Hints
from eegdl.recordings.formats.file import read_file, read_parts
from eegdl.recordings.formats.lab import from_mne
from eegdl.recordings.formats.timing import rate_and_gaps
from tests.helpers import noise, write_edf

SIGNAL = noise(0, 2, 500).round(2)
ROWS = [f"{a},{b}" for a, b in SIGNAL.T]


def lines(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part))


TEXTS = {
    "title.csv": lines(
        "# Sample_Frequency_(Hz) =,250\n# Sensor_Data_Units =,uV\n# Date =,3/21/2024",
        "# Time =,09:30:00\nFp1,O2",
        ROWS,
    ),
    "keys.txt": lines(
        "# Simple Text Format\n# Sampling Rate (Hz):= 250.00\n# Resolution:= 12\n# Labels:= EEG",
        map(str, SIGNAL[0]),
    ),
    "numbered.txt": lines(
        "rest.bin\tFrequency:\t250Hz\nZeit\t1\t2",
        (f"{n / 250}\t" + row.replace(",", "\t") for n, row in enumerate(ROWS)),
    ),
    "sensors.csv": lines(
        "timestamps,eeg_1,eeg_2,acc_1",
        (
            f"{n / 250},{r}," + f"\n{n / 250 + 1e-3},,,0.99" * (n % 5 == 0)
            for n, r in enumerate(ROWS)
        ),
    ),
    "held.csv": lines(
        "timestamps,eeg_1,eeg_2,acc_1",
        (
            f"{n / 250},{r},0.99" + f"\n{n / 250 + 1e-3},,,0.99" * (n % 5 == 0)
            for n, r in enumerate(ROWS)
        ),
    ),
    "weka.arff": lines(
        "@relation r\n@attribute time numeric\n@ATTRIBUTE 'Fp1' NUMERIC\n@attribute O2 real\n@DATA",
        (f"{n / 250},{row}" for n, row in enumerate(ROWS)),
    ),
    "enobio.easy": lines(
        f"{1000 * a:.0f}\t{1000 * b:.0f}\t0\t{1709283600000 + 4 * n}"
        for n, (a, b) in enumerate(SIGNAL.T)
    ),
    "co1.rd.000": lines(
        "# co1.rd\n# 4.000000 msecs uV",
        (
            f"0 {c} {n} {x}"
            for c, own in zip(("FP1", "O2"), SIGNAL, strict=True)
            for n, x in enumerate(own)
        ),
    ),
    "rows.csv": lines(",".join(map(str, each)) for each in SIGNAL),
    "people.csv": lines("time,Fp1,O2,subject", (f"{n / 250},{r},anna" for n, r in enumerate(ROWS))),
}
HINTS = {
    "numbered.txt": Hints(columns=("time", "Fp1", "O2")),
    "rows.csv": Hints(250, axes=("channels", "time")),
    "people.csv": Hints(by_labels=True),
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "enobio.info").write_text("EEG montage:\n\tChannel 1: Fp1\n\tChannel 2: O2\n")
    for name, text in TEXTS.items():
        (tmp_path / name).write_text(text + "\n")
    return tmp_path


@pytest.mark.parametrize("name", TEXTS)
def test_a_text_is_read_whole(name, folder):
    found = read_file(folder / name, HINTS.get(name, Hints()))
    np.testing.assert_allclose(found.signal, SIGNAL[: 1 if name == "keys.txt" else 2], atol=1e-6)
    assert (found.sfreq, found.bad) == (250, [])
    if name == "title.csv":
        assert (found.start_time.isoformat(), found.notes) == ("2024-03-21T09:30:00", [])


@pytest.mark.parametrize("name", [*TEXTS, "arrays.npz", "cells.mat", "header.edf"])
def test_damage_gives_a_reading_or_a_clear_error(name, folder):
    np.savez(folder / "arrays.npz", X=SIGNAL.reshape(4, 2, -1), subject=[1, 1, 2, 2], fs=250)
    runs = [{"X": each.T, "fs": 250, "subject": n} for n, each in enumerate(np.split(SIGNAL, 2, 1))]
    scipy.io.savemat(folder / "cells.mat", {"data": runs}, do_compression=True)
    write_edf(folder / "header.edf", noise(0, n_times=320))
    whole, random, n_read = (path := folder / name).read_bytes(), np.random.default_rng(0), 0
    pieces = [
        b"",
        b"\n",
        b",",
        b"\t",
        b'"',
        b"nan",
        b"inf",
        b"-",
        b"1e999",
        b"\0",
        b"\xff",
        b"#",
        b"x",
    ]
    for _ in range(int(os.environ.get("EEGDL_DAMAGES", 25))):
        at = random.integers(random.choice([60, 300, len(whole)]))
        end = at + random.choice([0, 1, 7, 200, len(whole)])
        path.write_bytes(whole[:at] + pieces[random.integers(len(pieces))] + whole[end:])
        try:
            parts = read_parts(path, HINTS.get(name, Hints()))
        except InputError as error:
            assert "\n" in str(error)
            continue
        n_read += 1
        assert all(np.isfinite(each.signal).all() and each.signal.size for each in parts.values())
    assert n_read or name not in TEXTS or name == "rows.csv"


@pytest.mark.parametrize("seed", range(5))
def test_jitter_between_chunks_is_no_gap_but_a_loss_is(seed):
    jitter = np.random.default_rng(seed).uniform(-0.012, 0.012, 80).repeat(200)
    seconds = np.arange(16_000) / 1000 + jitter + 0.3 * (np.arange(16_000) >= 9000)
    assert rate_and_gaps(seconds, 1000, Path("a"))[:2] == (1000, [9000])


@pytest.mark.parametrize("seed", range(5))
def test_losses_do_not_pass_for_a_slower_usual_rate(seed):
    random = np.random.default_rng(seed)
    kept = np.flatnonzero(random.uniform(size=1280) > 0.03)
    seconds = (kept * 12 / 256 + random.uniform(0, 0.003, len(kept))).repeat(12)
    rate, gaps, _ = rate_and_gaps(seconds, None, Path("a"))
    assert (rate, len(gaps)) == (256, (np.diff(kept) > 1).sum())


@pytest.mark.parametrize("stated", [None, 250])
@pytest.mark.parametrize("seed", range(5))
def test_lost_packets_do_not_lower_the_rate(seed, stated):
    random = np.random.default_rng(seed)
    kept = np.flatnonzero(random.uniform(size=600) > 0.05)
    arrivals = 0.04 * kept + random.uniform(0, 0.004, len(kept))
    seconds = (arrivals[:, None] + np.arange(10) * 3e-4).ravel().round(3)
    rate, gaps, notes = rate_and_gaps(seconds, stated, Path("a"))
    assert (rate, gaps) == (250, (10 * np.flatnonzero(np.diff(kept) > 1) + 10).tolist())
    assert "packets were lost" in notes[0]


def test_bids_tables_with_other_names_and_onsets_in_samples(tmp_path):
    path = write_edf(tmp_path / "sub-1_eeg.edf", noise(0), labels=("Ch1", "Ch2", "Ch3", "Ch4"))
    (tmp_path / "sub-1_channels.tsv").write_text("name\ttype\nFp1\tEEG\nO2\tEEG\nV\tEOG\nK\tECG\n")
    (tmp_path / "sub-1_events.tsv").write_text(
        "onset\tduration\ttype\n1\t0\tgo\n900\tn/a\tboundary\n"
    )
    found = read_file(path, Hints())
    assert (found.channels, found.bad) == (["Fp1", "O2"], [(900, 900)])


def test_what_mne_gets_wrong_is_corrected(tmp_path):
    counts = noise(0, 64, 2000).round().astype("<i2") * 10
    counts.T.tofile(tmp_path / "a.nxe")
    found = read_file(tmp_path / "a.nxe", Hints())
    np.testing.assert_allclose(found.signal, counts[4:] * (5000 / 65_535), rtol=1e-5)
    header = mne.create_info(["Fp1", "O2"], 250, "seeg")
    raw = mne.io.RawArray(SIGNAL * 1e-6, header, verbose="error")
    raw.set_annotations(mne.Annotations([1], [0], ["impedance"]))
    assert from_mne(raw, Hints(), Path("a.ns3")).bad == [(250, 250)]
    with pytest.raises(InputError, match=r"name them in data\.channels"):
        from_mne(raw, Hints(), Path("a.fif"))
    assert from_mne(raw, Hints(channels=("O2",)), Path("a.fif")).channels == ["O2"]


def test_epochs_need_no_special_name(tmp_path):
    header = mne.create_info(["Fp1", "O2"], 250, "eeg")
    epochs = mne.EpochsArray(SIGNAL.reshape(4, 2, 125) * 1e-6, header, tmin=-0.1, verbose="error")
    epochs.save(tmp_path / "a.fif", verbose="error")
    found = read_file(tmp_path / "a.fif", Hints(events=("all",)))
    assert (len(found.bad), found.events) == (3, [25, 150, 275, 400])


def test_what_is_not_read_is_named(tmp_path):
    (tmp_path / "s01.dat").write_bytes(pickle.dumps({"data": [1]}, 2))
    (tmp_path / "book.xlsx").write_bytes(b"PK")
    (tmp_path / "anna").mkdir()
    (tmp_path / "anna/a.edf").symlink_to("../.git/annex/objects/x")
    for name, cause in {"s01.dat": "pickle", "book.xlsx": "as CSV"}.items():
        with pytest.raises(InputError, match=cause):
            read_file(tmp_path / name, Hints())
    with pytest.raises(InputError, match="datalad get"):
        Folder(tmp_path).load()


def test_the_collected_files(capsys):
    if not (root := Path(os.environ.get("EEGDL_FORMATS", "none")).parent / "hard_files_2").is_dir():
        pytest.skip("set EEGDL_FORMATS to the folder of device exports, beside hard_files_2/")
    with (root / "expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    refusals = {"python_object.dat": "pickle", "workbook.xlsx": "CSV"}
    refusals |= {"number_then_date": "{subject}_{session}", "split_folders_on_top": "no people"}
    for row in rows:
        arguments = [str(root / row["file"]), "--json", *row["settings"].split()]
        if row["file"] in refusals and "pattern" not in row["settings"]:
            with pytest.raises(SystemExit):
                info(arguments)
            assert refusals[row["file"]] in capsys.readouterr().err
            continue
        info(arguments)
        found = json.loads(capsys.readouterr().out)
        lengths = {str(each["n_times"]) for each in found.get("files", [found])}
        assert lengths == {*row["right_n_times"].split(" and ")}, row["file"]
        assert np.ravel(found["sfreq"]).tolist() == [float(row["right_sfreq"])], row["file"]
        assert median(np.ravel(found["std_uv"])) == pytest.approx(20, rel=0.02), row["file"]
        if row["file"].startswith("forty_rows"):
            assert "Ch37, Ch38, Ch39, Ch40 are unlike" in str(found["problems"])
        else:
            assert ",".join(found["channels"]) == row["right_channels"], row["file"]
