"""Results that do not come from the brain must say so."""

import json
import sys

import mne
import numpy as np
import pytest
import scipy
from sklearn.metrics import roc_curve
from sklearn.metrics.pairwise import cosine_similarity

from eegdl.__main__ import main
from eegdl.datamodules import Windows
from eegdl.evaluation.controls import control_rates
from eegdl.protocols import CrossSession
from tests.helpers import TINY, noise, recording_of, write_csv

NAMES = ["Fp1", "T7", "Cz", "O2"]
TIMES = np.arange(3200) / 160
FOLDER = ["data=folder", "protocol=cross_session", "protocol.development=0"]


def write_cohort(root, mark, n_people=6):
    """People whose EEG is alike. ``mark`` gives what is added to each one's recordings."""
    for person in range(n_people):
        for day in (1, 2):
            signal = noise(10 * person + day) + mark(person, day)
            write_csv(root / f"p{person}/{day}/a.csv", signal)
    return [*FOLDER, f"data.root={root}"]


def hum(person, day):
    amplitudes = 10 ** np.random.default_rng(person).uniform(1, 2.5, (4, 1))
    return amplitudes * np.sin(2 * np.pi * (50 + 0.04 * day) * TIMES)


def offsets(person, day):
    return np.random.default_rng(person).normal(0, 100, (4, 1))


def alpha_in_cz(person, day):
    wave = np.sin(2 * np.pi * 10.3 * TIMES + day * np.sin(TIMES))
    return np.outer([0, 0, 100 + 60 * person, 0], wave)


@pytest.fixture
def explain(monkeypatch, capsys):
    def run(folder, *arguments):
        monkeypatch.setattr(sys, "argv", ["eegdl", "explain", str(folder), *arguments])
        main()
        found = json.loads((folder / "explanation.json").read_text())
        assert "EER, removed" in capsys.readouterr().out
        return found["eer"], {each["name"].split(",")[0]: each for each in found["components"]}

    return run


def test_hum_that_identifies_people_is_named_and_explained(tmp_path, train, explain):
    run = train(*write_cohort(tmp_path / "d", hum), "model=mcl_whitened")
    eers = {name: each["eer"] for name, each in run.metrics["controls"].items()}
    assert eers["mains"] < 0.05 < 0.35 < min(eers["offset"], eers["beside_mains"])
    assert run.metrics["leakage"] == []  # Common hum is no copy.
    for shown in (run.console.out, (run.folder / "report.html").read_text()):
        assert "The power at 50 and 60 Hz alone has an EER of" in shown
        assert "offsets alone have" not in shown
    eer, parts = explain(run.folder)
    assert eer == run.metrics["eer"] < 0.05
    assert min(parts["mains"]["removed"], parts["mains"]["swapped"]) > 0.3
    assert max(parts[name]["removed"] for name in ("offsets", "theta")) < 0.05
    assert (run.folder / "explanation.html").read_text().count("<figure>") == 3


def test_explain_finds_the_band_and_channel_that_identify(tmp_path, train, explain):
    run = train(*write_cohort(tmp_path / "d", alpha_in_cz), "model=mcl", "scorer=euclidean")
    eer, parts = explain(run.folder / "fold0")
    needed = {name for name, each in parts.items() if each["swapped"] > eer + 0.2}
    assert needed == {"alpha", "Cz"}


@pytest.mark.slow
def test_one_person_cut_into_twelve_is_named_by_the_offsets(tmp_path, train):
    for n, piece in enumerate(np.split(noise(0, n_times=12 * 3200), 12, axis=1)):
        write_csv(tmp_path / f"d/p{n}/a.csv", piece + offsets(n, 1))
    settings = ["data=folder", f"data.root={tmp_path / 'd'}", "protocol=time_blocked", "model=mcl"]
    run = train(*settings)
    assert run.metrics["controls"]["offset"]["eer"] < 0.05
    assert "remove them with data.highpass=1" in run.console.out
    assert train(*settings, "data.highpass=1").metrics["controls"]["offset"]["eer"] > 0.3


def test_a_day_that_is_filed_again_is_a_leak(tmp_path, train):
    settings = write_cohort(tmp_path / "d", offsets, 3)
    write_csv(tmp_path / "d/p0/2/a.csv", noise(1)[:, 160:])
    faster = scipy.signal.resample_poly(noise(11), 5, 4, axis=1)
    write_csv(tmp_path / "d/p1/2/a.csv", faster, seconds=np.arange(4000) / 200)
    assert train(*settings, "model=mcl", "data.sfreq=160").metrics["leakage"] == [
        f"p{n}/1/a.csv and p{n}/2/a.csv are the same recording, filed twice." for n in (0, 1)
    ]


def raw_of(seed, n_times=3200):
    info = mne.create_info(NAMES, 160.0, "eeg")
    return mne.io.RawArray(noise(seed, n_times=n_times) * 1e-6, info, verbose="error")


def test_overlapping_epochs_in_two_files_are_a_leak(tmp_path, train):
    for person in range(2):
        epochs = mne.make_fixed_length_epochs(raw_of(person), 2, overlap=1.5, verbose="error")
        order = np.random.default_rng(person).permutation(len(epochs.events))
        for day, part in enumerate(np.array_split(order, 2)):
            (path := tmp_path / f"d/p{person}/{day + 1}/a-epo.fif").parent.mkdir(parents=True)
            epochs[np.sort(part)].save(path, verbose="error")
    leakage = train(*FOLDER, f"data.root={tmp_path / 'd'}", "model=mcl").metrics["leakage"]
    assert [each.split(" ")[:3:2] for each in leakage] == [
        [f"p{n}/1/a-epo.fif", f"p{n}/2/a-epo.fif"] for n in range(2)
    ]


@pytest.mark.parametrize("naming", ["neuromag", "bids"])
def test_the_parts_of_a_split_file_are_one_recording(tmp_path, train, naming):
    for person in range(2):
        (path := tmp_path / f"d/sub-{person}/eeg/sub-{person}_task-a_eeg.fif").parent.mkdir(
            parents=True
        )
        options = {"split_size": 2**20 + 2**15, "split_naming": naming, "verbose": "error"}
        assert len(raw_of(person, 4800).save(path, **options)) > 1
    run = train("data=folder", f"data.root={tmp_path / 'd'}", "protocol=time_blocked", "model=mcl")
    assert (run.metrics["runs"], run.metrics["n_samples"]) == (["a"], 30)
    assert "split into several files" in run.console.out


def test_nearest_agrees_with_scikit_learn():
    recordings = [
        recording_of(noise(2 * p + day, 2, 1600) + noise(99 + p, 2, 1600) / 3, str(p), str(day))
        for p in range(4)
        for day in (1, 2)
    ]
    (data := Windows(recordings, window=0.5)).prepare_data()
    (fold,) = CrossSession(development=0).split(data.table)
    windows = (x := data.uncached().numpy()) - x.mean(axis=-1, keepdims=True)
    similar = cosine_similarity(
        *(windows[r].reshape(len(r), -1) for r in (fold.probe, fold.enroll))
    )
    scores, truth = similar.reshape(-1, 4, 20).max(axis=2), np.arange(4).repeat(20)
    fmr, tar, _ = roc_curve((truth[:, None] == np.arange(4)).ravel(), scores.ravel())
    found = control_rates(data, [fold])["nearest"]
    assert found["rank1"] == pytest.approx((scores.argmax(axis=1) == truth).mean())
    assert found["eer"] == pytest.approx(np.maximum(fmr, 1 - tar).min(), abs=0.015)


def test_controls_can_be_switched_off(train, evaluate, refusal):
    run = train(*TINY, "model=mcl", "controls=false")
    assert "controls" not in run.metrics
    assert {"offset", "mains", "nearest"} <= evaluate(run.folder).metrics["controls"].keys()
    assert "controls" not in evaluate(run.folder, "controls=false").metrics
    assert "controls=true or controls=false" in refusal(train, "controls=some")
