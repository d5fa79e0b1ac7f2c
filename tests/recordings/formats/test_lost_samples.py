"""Devices' flags, BrainFlow's data, and clocks from which a rate is hard to tell."""

from datetime import datetime

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import Hints, NotEEG
from eegdl.recordings.formats.file import read_file
from eegdl.recordings.formats.lab import from_mne
from tests.helpers import noise, write_csv
from tests.recordings.formats.writers import write_edf, write_xdf

NAMES = ["Fp1", "T7", "Cz", "O2"]
IS_LOST = np.isin(np.arange(1000), np.r_[100:130, 700:702])


@pytest.mark.parametrize("ending", ["csv", "edf", "bdf", "npz", "xdf"])
@pytest.mark.parametrize("flag", ["VALID", "Validation Indicator", "EEG.Interpolated"])
def test_flagged_samples_are_bad(flag, ending, tmp_path):
    values = IS_LOST if "Interpolated" in flag else ~IS_LOST
    path, rows, names = tmp_path / f"a.{ending}", np.r_[noise(0, 4, 1000), [values]], [*NAMES, flag]
    if ending == "csv":
        write_csv(path, rows, names, np.arange(1000) / 250)
    elif ending == "npz":
        np.savez(path, data=rows, channels=names, sfreq=250)
    elif ending == "xdf":
        write_xdf(path, [("amplifier", names, rows)])
    else:
        signals = [(name[:16], row.astype(int), 250) for name, row in zip(names, rows, strict=True)]
        write_edf(path, signals, bdf=ending == "bdf")
    found = read_file(path, Hints())
    assert (found.channels, found.bad) == (NAMES, [(100, 130), (700, 702)])


@pytest.mark.parametrize("ending", ["csv", "npy"])
@pytest.mark.parametrize(
    ("n_columns", "n_chans", "sfreq"), [(24, 8, 250), (32, 16, 125), (8, 4, 256)]
)
def test_brainflows_data_is_read(n_columns, n_chans, sfreq, ending, tmp_path):
    kept, signal = np.r_[:400, 405:1005], 20_000 + noise(0, n_chans, 1000)
    data = np.zeros((n_columns, 1000))
    data[0], data[1 : n_chans + 1, 1:], data[-2] = (
        kept % 256,
        signal[:, 1:],
        1709283600 + kept / sfreq,
    )
    path = tmp_path / f"a.{ending}"
    np.save(path, data) if ending == "npy" else np.savetxt(path, data.T, "%.6f", "\t")
    found = read_file(path, Hints())
    assert (found.sfreq, found.bad) == (sfreq, [(0, 1), (400, 400)])
    assert found.start_time == datetime(2024, 3, 1, 9)
    np.testing.assert_allclose(found.signal, signal[:, [1, *range(1, 1000)]], atol=1e-5)


def test_a_signal_that_starts_near_zero_keeps_its_first_row(tmp_path):
    signal = noise(0)
    signal[:, 0] = 0
    assert read_file(write_csv(tmp_path / "a.csv", signal), Hints()).bad == []


def test_other_sensors_rows_are_left_out_or_refused(tmp_path):
    eeg = pd.DataFrame(noise(0, 4, 2560).T, columns=NAMES).assign(time=np.arange(2560) / 256)
    other = pd.DataFrame(np.ones((520, 3)), columns=NAMES[:3]).assign(time=np.arange(520) / 52)
    rows = pd.concat([eeg.assign(type="EEG"), other.assign(type="ACC")]).sort_values("time")
    rows.to_csv(path := tmp_path / "a.csv", index=False)
    found = read_file(path, Hints())
    assert (found.sfreq, found.bad) == (256, [])
    np.testing.assert_allclose(found.signal, eeg[NAMES].T)
    rows.assign(type=(rows["type"] == "ACC").astype(int)).to_csv(path, index=False)
    with pytest.raises(InputError, match="mixes rows whose type is"):
        read_file(path, Hints())
    rows.drop(columns="type").fillna(1).to_csv(path, index=False)
    with pytest.raises(InputError, match=r"data\.file_sfreq"):
        read_file(path, Hints())


def test_a_short_file_with_late_chunks_has_the_right_rate_or_is_refused(tmp_path):
    times = np.arange(1020) / 256 + np.linspace(0, 0.1, 85).repeat(12)
    assert (
        read_file(write_csv(tmp_path / "a.csv", noise(0, 4, 1020), seconds=times), Hints()).sfreq
        == 256
    )
    times = np.arange(1020) / 256 + np.cumsum(np.arange(85) % 2 * 0.0022).repeat(12)
    path = write_csv(tmp_path / "a.csv", noise(0, 4, 1020), seconds=times.round(3))
    assert read_file(path, Hints(file_sfreq=256)).sfreq == 256
    with pytest.raises(InputError, match="too uneven to tell 250 Hz from 256 Hz"):
        read_file(path, Hints())


@pytest.mark.parametrize(
    ("sfreq", "decimals"), [(1024, 4), (2048, 4), (255, 6), (400, 3), (750, 3)]
)
def test_a_rounded_clock_gives_its_own_rate(sfreq, decimals, tmp_path):
    times = (np.arange(8000) / sfreq).round(decimals)
    path = write_csv(tmp_path / "a.csv", noise(0, 4, 8000), seconds=times)
    assert read_file(path, Hints()).sfreq == sfreq


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("valid", np.arange(1000) > 800),
        ("type", np.arange(1000) % 25 == 0),
        ("type", np.where(np.arange(1000) < 500, "resting EEG", "task")),
    ],
)
def test_a_column_of_labels_removes_nothing(name, cells, tmp_path):
    cells = cells.astype(int) if cells.dtype == bool else cells
    rows = pd.DataFrame(noise(0, 4, 1000).T, columns=NAMES).assign(**{name: cells})
    rows.to_csv(tmp_path / "a.csv", index=False)
    found = read_file(tmp_path / "a.csv", Hints(file_sfreq=250))
    assert (found.signal.shape, found.bad) == ((4, 1000), [])


def test_raw_and_epochs_get_the_same_projector(tmp_path):
    raw = mne.io.RawArray(1e-6 * noise(0), mne.create_info(NAMES, 160, "eeg"), verbose="error")
    raw.set_eeg_reference(projection=True, verbose="error").save(
        tmp_path / "a_raw.fif", verbose="error"
    )
    epochs = mne.make_fixed_length_epochs(raw, 2, preload=True, verbose="error")
    for data in (raw, epochs):
        found = from_mne(data, Hints(), tmp_path / "a")
        np.testing.assert_allclose(found.signal, noise(0) - noise(0).mean(axis=0), atol=1e-6)
    assert not raw.proj
    assert abs(read_file(tmp_path / "a_raw.fif", Hints()).signal.mean(axis=0)).max() < 1e-4


def test_emotivs_motion_file_is_no_eeg(tmp_path):
    names = ["COUNTER_MEMS", "Q0", "Q1", "Q2", "Q3", "ACCX", "MAGX"]
    write_edf(tmp_path / "a.md.edf", [(name, np.arange(64), 32) for name in names])
    with pytest.raises(NotEEG):
        read_file(tmp_path / "a.md.edf", Hints())


@pytest.mark.parametrize(
    ("rows", "columns", "cause"),
    [
        (["1.5,2,3,4"] * 300, ("Fp1", "Fp2"), "has 4 columns, and 2 are named"),
        (["Fp1,Fp2", *["1.5,2", "2,3", "3,1", "1.5,2,3,4"] * 80], (), "rows of two widths"),
        (["id,n,Fp1", *['1,2,"[3, 4, 5]"'] * 9], (), "one sample in each row"),
    ],
)
def test_a_fault_of_many_lines_is_not_blamed_on_one(rows, columns, cause, tmp_path):
    (tmp_path / "a.csv").write_text("\n".join(rows) + "\n")
    with pytest.raises(InputError, match=cause):
        read_file(tmp_path / "a.csv", Hints(file_sfreq=256, columns=columns))


def test_nested_cells_are_named(tmp_path):
    person = {"EEG": {"rest": np.array([noise(0), noise(1, 4, 99), None], dtype=object)[:2]}}
    savemat(tmp_path / "a.mat", {"Data": np.array([person, person])})
    with pytest.raises(InputError, match=r"such as Data\{1\}\.EEG\.rest\{1\}"):
        read_file(tmp_path / "a.mat", Hints())
