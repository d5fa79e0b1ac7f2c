import shutil
import warnings
from datetime import UTC, datetime

import mne
import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.recordings import Folder
from eegdl.recordings.formats.contents import Hints, NotEEG
from eegdl.recordings.formats.file import read_file
from tests.recordings.formats import writers
from tests.recordings.formats.writers import write_edf, write_gdf, write_xdf

NAMES = ["Fp1", "Fp2", "F3", "F4"]
MANY = np.random.default_rng(0).normal(0, 20, (32, 1000)).round()
SIGNAL = MANY[:4]


def signals_of(labels=NAMES, signal=MANY):
    return [(label, row, 250) for label, row in zip(labels, signal, strict=False)]


def read(path, **hints):
    return read_file(path, Hints(**hints))


def assert_is_signal(found, names=NAMES, signal=SIGNAL):
    assert (found.channels, found.sfreq) == (names, 250)
    np.testing.assert_allclose(found.signal, signal, atol=0.11)


def exported(path, labels, signal):
    raw = mne.io.RawArray(signal * 1e-6, mne.create_info(labels, 250, "eeg"), verbose="error")
    with warnings.catch_warnings(action="ignore"):
        (raw.save if path.suffix == ".fif" else raw.export)(path, verbose="error")
    return path


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.edf", {"bdf": True}),
        ("a.bdf", {}),
        ("a.rec", {}),
        ("a.edf", {"pad": b"\0"}),
        ("a.edf", {"onsets": [0.5, 1.5, 2.5, 3.5]}),
        ("a.edf", {"onsets": [0, 1, 2, 3], "text": b"+3\x14ge\xf6ffnet\x14\0"}),
    ],
)
def test_edf_is_read_by_its_content(name, options, tmp_path):
    found = read(write_edf(tmp_path / name, signals_of(), **options))
    assert_is_signal(found)
    assert found.bad == found.notes == []


def test_the_gaps_of_a_discontinuous_edf_shift_its_annotations(tmp_path):
    text = b"+9.5\x14go\x14\0+10\x150.2\x14BAD\x14\0"
    path = write_edf(tmp_path / "a.edf", signals_of(), onsets=[0, 1, 9, 10], text=text)
    found = read(path, events=("go",))
    assert_is_signal(found)
    assert (found.bad, found.events) == ([(500, 500), (750, 800)], [625])


def test_a_pause_of_a_biosemi_is_a_gap(tmp_path):
    status = np.full(1000, 2**20 + 7)
    status[:20] = status[640:660] = 2**20 + 2**16
    path = write_edf(tmp_path / "a.bdf", [*signals_of(), ("Status", status, 250)], bdf=True)
    assert read(path).bad == [(640, 640)]


def test_the_eeg_keeps_its_own_rate(tmp_path):
    others = [("ECG", MANY[4:6].ravel(), 500), ("X1", MANY[6:8].ravel(), 500)]
    assert_is_signal(read(write_edf(tmp_path / "a.edf", [*others, *signals_of()])))


@pytest.mark.parametrize(("unit", "factor"), [("\xb5V", 1), ("", 1), ("uV", 1), ("mV", 1e3)])
def test_gdf_units(unit, factor, tmp_path):
    found = read(write_gdf(tmp_path / "a.gdf", NAMES, SIGNAL, 250, unit))
    np.testing.assert_allclose(found.signal, factor * SIGNAL, atol=0.01)


def test_the_users_unit_replaces_a_wrong_one_but_not_a_right_one(tmp_path):
    for path in (
        write_edf(tmp_path / "a.edf", signals_of(), "mV"),
        write_gdf(tmp_path / "a.gdf", NAMES, SIGNAL, 250, "V"),
        exported(tmp_path / "a_raw.fif", NAMES, SIGNAL * 1e6),
    ):
        assert_is_signal(found := read(path, unit="uV"))
        assert "data.unit=uV replaces" in found.notes[0]
    assert_is_signal(found := read(write_edf(tmp_path / "b.edf", signals_of()), unit="mV"))
    assert "data.unit=mV is refused" in found.notes[0]


def test_channels_that_are_just_labelled_eeg_are_read(tmp_path):
    labels = ["EEG-Fz", *["EEG"] * 5, "EEG-C3", "EOG-left"]
    found = read(write_gdf(tmp_path / "a.gdf", labels, MANY[:8], 250))
    np.testing.assert_allclose(found.signal, MANY[:7], atol=0.01)
    assert found.ignored == ["EOG-left"]


@pytest.mark.parametrize(
    ("labels", "n_read", "noted"),
    [
        (["Z2", "L1", "LL1", "R1", "RA2", "F3", "VEOG", "ECG"], 6, "count as EEG"),
        (["1", "2", "3", "4", "5"], 5, "count as EEG"),
        (["C3", "C4", "Cz", "SP1", "EXG1", "GSR1"], 3, "SP1, EXG1 may be EEG"),
    ],
)
def test_a_caps_own_names_are_read_and_doubts_are_noted(labels, n_read, noted, tmp_path):
    found = read(exported(tmp_path / "a.vhdr", labels, MANY[: len(labels)]))
    assert_is_signal(found, labels[:n_read], MANY[:n_read])
    assert noted in found.notes[0]


def test_the_types_of_a_fif_file_are_trusted(tmp_path):
    labels = ["Cz", "left ear", "nose"]
    assert_is_signal(read(exported(tmp_path / "a_raw.fif", labels, MANY[:3])), labels, MANY[:3])


def test_a_label_that_occurs_twice(tmp_path):
    labels = ["T8-P8", "-", "T8-P8", "-", "Fz-Cz", "Fz-Cz"]
    found = read(write_edf(tmp_path / "a.edf", signals_of(labels, MANY[[0, 1, 0, 2, 3, 4]])))
    assert_is_signal(found, ["T8-P8", "Fz-Cz", "Fz-Cz_2"], MANY[[0, 3, 4]])
    assert len(found.notes) == 2


def test_renamed_brainvision_files(tmp_path):
    exported(tmp_path / "old.vhdr", NAMES, SIGNAL)
    for ending in ("vhdr", "eeg", "vmrk"):
        shutil.copy(tmp_path / f"old.{ending}", tmp_path / f"new.{ending}")
    with pytest.raises(InputError, match=r"names old\.eeg .* new\.eeg lies beside"):
        read(tmp_path / "new.vhdr")
    for path in tmp_path.glob("old.*"):
        path.unlink()
    assert_is_signal(read(tmp_path / "new.vhdr"))
    with pytest.raises(NotEEG, match=r"new\.vhdr"):
        read(tmp_path / "new.eeg")


def test_streams_of_one_name_are_told_apart(tmp_path):
    path = write_xdf(tmp_path / "a.xdf", [("one", NAMES, MANY[4:8]), ("two", NAMES, SIGNAL)])
    for variable in ("two", "stream2"):
        assert_is_signal(read(path, variable=variable))
    with pytest.raises(InputError, match="Muse or one or stream1"):
        read(path)


def write_mff(path, labels, signal, sfreq):
    import mffpy
    from mffpy.bin_writer import BinWriter

    samples, writer = BinWriter(sfreq, "EEG"), mffpy.Writer(str(path))
    samples.add_block(np.r_[MANY, 0 * MANY[:1]].astype(np.float32))
    writer.addxml("fileInfo", recordTime=datetime(2020, 3, 25, tzinfo=UTC))
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    writer.addbin(samples)
    writer.write()


def write_wfdb(path, labels, signal, sfreq):
    import wfdb

    units, formats = ["mV"] * 4, ["16"] * 4
    wfdb.wrsamp(path.stem, sfreq, units, labels, signal.T / 1e3, fmt=formats, write_dir=path.parent)


@pytest.mark.parametrize(
    ("name", "write", "names"),
    [
        ("a.cnt", writers.write_neuroscan, NAMES),
        ("a.EEG", writers.write_nihon_kohden, NAMES),
        ("a.cdt", writers.write_curry, NAMES),
        ("a.data", writers.write_nicolet, NAMES),
        ("a.lay", writers.write_persyst, NAMES),
        ("a.dat", writers.write_bci2000, NAMES),
        ("a.hea", write_wfdb, NAMES),
        ("a.raw", writers.write_egi, ["E1", "E2", "E3", "E4"]),
        ("a.mff", write_mff, [f"E{n}" for n in range(1, 33)]),
    ],
)
def test_a_folder_finds_each_format_once(name, write, names, tmp_path):
    (tmp_path / "anna").mkdir()
    write(tmp_path / "anna" / name, NAMES, SIGNAL, 250)
    (recording,) = Folder(tmp_path).load()
    assert (list(recording.channels), recording.sfreq) == (names, 250)
    np.testing.assert_allclose(recording.signal, MANY[: len(names)], atol=0.11)
