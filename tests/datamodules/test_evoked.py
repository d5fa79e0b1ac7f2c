import mne
import numpy as np
import pytest

from eegdl.datamodules import Evoked, Windows
from eegdl.datamodules.batch import CONTEXT, context_of
from eegdl.errors import InputError
from eegdl.protocols import TimeBlocked
from eegdl.protocols.audit import audit
from eegdl.recordings import EEGMMIDB, Folder, Simulated
from tests.helpers import ONE_SHORT_EPOCH, TINY, noise, write_csv

NAMES = ["Fp1", "T7", "Cz", "O2"]


def write_marked(path, seed, first=160):
    """An event every 0.6 s, as class 1 or 2, and an artefact in every tenth second."""
    signal, marks = noise(seed, n_times=9600) + 50, np.zeros(9600)
    signal[0, ::1600] += 900
    onsets = np.arange(first, 9400, 96)
    marks[onsets] = np.random.default_rng(seed).choice([1, 2], len(onsets), p=[0.7, 0.3])
    write_csv(path, np.r_[signal, marks[None]], [*NAMES, "Marker0"])
    return signal, np.c_[onsets, 0 * onsets, marks[onsets]].astype(int)


def test_samples_are_mnes_epochs_averaged_by_class(tmp_path):
    signal, events = write_marked(tmp_path / "anna/a.csv", 0)
    raw = mne.io.RawArray(signal, mne.create_info(NAMES, 160, "eeg"), verbose="error")
    options = {"baseline": (None, -1 / 160), "reject": {"eeg": 500}, "verbose": "error"}
    epochs = mne.Epochs(raw, events, None, -0.1, 0.7 - 1 / 160, preload=True, **options)
    assert len(epochs) < len(events)
    recordings = Folder(tmp_path, events="Marker0", event_offset=-0.1).load()
    data = Evoked(recordings, baseline=0.1, reject=500, average=4)
    for name in "12":
        trials = epochs[name].get_data()
        expected = trials[: len(trials) // 4 * 4].reshape(-1, 4, 4, 128).mean(axis=1)
        is_own = data.table.event == f"Marker0/{name}"
        np.testing.assert_allclose(data.uncached()[is_own], expected, atol=1e-4)
    in_batches = context_of(data.table)[CONTEXT.index("event")]
    assert in_batches.tolist() == (data.table.event == "Marker0/2").tolist()
    assert data.count_attempts(recordings, 0) == (len(events), len(epochs))


@pytest.mark.parametrize("average", [1, 2, 3])
def test_no_trial_is_on_both_sides_of_a_split(average, tmp_path):
    for person in range(2):
        write_marked(tmp_path / f"p{person}/a.csv", average + 10 * person)
    table = Evoked(Folder(tmp_path, events="all").load(), average=average).table
    for fold in TimeBlocked(gap=0).split(table):
        a, b = table[np.r_[fold.enroll, fold.development]], table[fold.probe]
        overlap = (a.start[:, None] < b.stop - 1e-6) & (b.start < a.stop[:, None] - 1e-6)
        assert not (overlap & (a.group[:, None] == b.group)).any()
    longest = np.argmax(table.stop - table.start)
    assert audit(
        [({"enroll": table[np.array([longest])]}, table[np.array([longest + 1])])], False
    ).leakage


@pytest.mark.slow
def test_a_recording_without_the_event_falls_under_skip_incomplete(tmp_path, train, refusal):
    for n in range(6):
        write_marked(tmp_path / f"d/p{n // 2}/{n % 2}/a.csv", n, 9400 if n == 5 else 160)
    settings = ["data=folder", f"data.root={tmp_path / 'd'}", "model=mcl", "input=evoked"]
    settings += ["protocol=cross_session"]
    assert "skip_incomplete=true" in refusal(train, *settings, "data.events=all")
    assert "from Marker0/1, Marker0/2" in refusal(train, *settings, "data.events=target")
    assert "data.events=all" in refusal(train, *settings)
    metrics = train(*settings, "data.events=[1,2]", "protocol.skip_incomplete=true").metrics
    assert (metrics["left_out"], [*metrics["eer_by_event"]]) == (["p2"], ["Marker0/1", "Marker0/2"])


def test_a_crop_counts_from_the_first_event(tmp_path):
    for name, first in {"anna": 1600, "ben": 4000}.items():
        write_marked(tmp_path / f"{name}/a.csv", 0, first)
    table = Windows(Folder(tmp_path, crop=(1, 7), crop_from="all").load()).table
    assert table.start.tolist() == [11, 13, 15, 26, 28, 30]


def test_an_encoder_trains_on_simulated_responses(train):
    settings = ["data.events=all", "input=evoked", "input.average=2", "protocol=cross_run"]
    metrics = train(*TINY, "model=encoder", *ONE_SHORT_EPOCH, *settings).metrics
    assert metrics["eer_by_event"].keys() == {"standard", "target"}
    with pytest.raises(InputError, match="standard, target"):
        Simulated(events="T1").load()


def test_the_cues_of_eegmmidb(real_root):
    table = Windows(EEGMMIDB(real_root, 1, 4, events=["T1", "T2"]).load()).table
    cues = mne.read_annotations(next(real_root.rglob("S001R04.edf")))
    cues = cues[cues.description != "T0"]
    np.testing.assert_allclose(table.start, cues.onset, atol=1 / 160)
    assert table.event.tolist() == cues.description.tolist()
