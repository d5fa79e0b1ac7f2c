"""Bad channels: how they are found, dropped and repaired, in a run, in ``embed`` and in a login."""

import shutil
from dataclasses import replace
from functools import partial

import mne
import numpy as np
import pytest
import scipy

from eegdl import embed, run_experiment
from eegdl.datamodules import Windows
from eegdl.datamodules.repairing import learn_repair
from eegdl.dsp.quality import find_faults, quality_of
from eegdl.dsp.repair import Repair
from eegdl.login import Login, Refused
from eegdl.models import Embedder
from eegdl.networks.delay_encoder import DelayEncoder
from eegdl.protocols import CrossRun, TimeBlocked
from eegdl.recordings import Folder, Simulated
from eegdl.runs.saved_model import load_model
from tests.helpers import noise, score_column, write_csv
from tests.logins import eeg

NAMES = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")
RUN = ["data=folder", "data.pattern={subject}_{run}", "protocol=cross_run", "controls=false"]
RUN += ["model=logcov", "protocol.lengths=[]"]
FAULTS = {
    "zero": (lambda x: 0 * x, "dead"),
    "constant": (lambda x: 0 * x + 4200, "dead"),
    "faint": (lambda x: noise(0, 1)[0] / 300, "dead"),
    "dead for half": (lambda x: np.r_[x[:1600], 0 * x[1600:]], "dead"),
    "clipped": (lambda x: x.clip(-x.std() / 2, x.std() / 2), "clipped"),
    "hiss": (lambda x: x + 4 * noise(0, 1)[0], "noisy"),
    "drifting": (lambda x: x + 8 * noise(0, 1)[0].cumsum(), "noisy"),
}


def faults_in(signal):
    return find_faults(dict(zip(NAMES, quality_of(signal, 160, []), strict=False)))


def lab(root, change=lambda signal, person, run: None, people=4):
    for person in range(1, people + 1):
        for run in (1, 2):
            change(signal := eeg(person, run), person, run)
            write_csv(root / f"{person}_{run}.csv", signal, NAMES)
    return f"data.root={root}"


def dead(rows, *places):
    def change(signal, person, run):
        if not places or (person, run) in places:
            signal[rows] = 0

    return change


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.parametrize("n_chans", [2, 4, 8])
def test_a_fault_is_found_in_its_channel_alone(name, n_chans):
    (change, kind), signal = FAULTS[name], eeg(n_chans)[:n_chans]
    assert faults_in(signal) == {}
    signal[1] = change(signal[1])
    assert faults_in(signal) == {"Fp2": kind}


def test_blinks_alpha_hum_offsets_and_a_dropout_are_no_faults():
    signal, seconds = eeg(1) + 4000, np.arange(3200) / 160
    signal[0] += 200 * np.exp(-(((seconds % 3 - 1) / 0.07) ** 2))
    signal[6] += 50 * np.sin(2 * np.pi * 10 * seconds)
    signal[3] += 300 * np.sin(2 * np.pi * 50 * seconds)
    signal[:, 2000:] = 0
    assert faults_in(signal) == {}


@pytest.mark.parametrize("seed", range(5))
def test_a_repair_has_the_covariance_of_the_real_channel(seed):
    generator = np.random.default_rng(seed)
    mixing = np.eye(4) + generator.uniform(0.2, 0.6, (4, 4))
    training = (mixing @ generator.normal(size=(300, 4, 320)), 160)
    repair, found = Repair.fit(NAMES[:4], [training]), []
    for _ in range(60):
        signal = mixing @ generator.normal(size=(4, 1600))
        good = signal[1:].copy()
        repair.apply(signal, 160, NAMES[:4], ["Fp1"], [(0, 1600)])
        np.testing.assert_array_equal(signal[1:], good)
        found.append(np.cov(signal))
        # An exact combination of the others would have no residual.
        assert 0.3 < np.linalg.inv(mixing @ mixing.T)[0, 0] / np.linalg.inv(found[-1])[0, 0] < 3
    np.testing.assert_allclose(np.mean(found, axis=0), mixing @ mixing.T, rtol=0.15)


def test_a_repair_does_not_reach_across_a_gap_or_far_in_time():
    def repaired(spike, parts):
        signal = noise(0, 4, 2000)
        signal[2, 1000] += spike
        Repair.from_positions(NAMES[:4]).apply(signal, 160, NAMES[:4], ["Fp1"], parts)
        return signal[0]

    for parts, limits in (([(0, 2000)], (920, 1200)), ([(0, 990), (990, 2000)], (990, 1210))):
        # The spike also moves the part's mean, by a little.
        changed = np.flatnonzero(abs(repaired(1e4, parts) - repaired(0, parts)) > 20)
        assert limits[0] <= changed.min() and changed.max() <= limits[1]


def test_a_channel_that_is_dead_everywhere_is_dropped_and_named(tmp_path, train):
    root = lab(tmp_path / "lab", dead([5]))
    run, without = train(*RUN, root), train(*RUN, root, "data.channels=[Fp1,Fp2,C3,C4,P7,O1,O2]")
    assert run.metrics["bad_channels"] == {"dropped": {"P8": "dead"}, "repaired": {}}
    assert (run.metrics["fte"], run.metrics["fta"]) == (0, 0)
    assert [line for line in run.console.out.splitlines() if "P8" in line or "flat" in line] == [
        "note: Bad channels. Dropped, as bad in nearly all recordings: P8 (dead)."
    ]
    np.testing.assert_array_equal(score_column(run.folder), score_column(without.folder))
    kept = train(*RUN, root, "data.bad_channels=keep").metrics
    assert (len(kept["channels"]), kept["fte"]) == (8, 1)
    assert train(*RUN, root, "data.channels=[C3,P8]").metrics["channels"] == ["C3", "P8"]


def test_what_a_bad_channel_held_changes_no_score(tmp_path, train, evaluate):
    def noisy(signal, person, run):
        signal[2] += 10 * noise(run, 1)[0] * (person == 1)

    extra = ["data.reference=average", "data.highpass=1"]
    first = train(*RUN, lab(tmp_path / "a", dead([2], (1, 1), (1, 2))), *extra)
    second = train(*RUN, lab(tmp_path / "b", noisy), *extra)
    assert second.metrics["bad_channels"]["repaired"]["1_2.csv"] == {"C3": "noisy"}
    assert "Repaired in 2 of 8 recordings: C3 in 2." in first.console.out
    assert "Bad channels" in (first.folder / "report.html").read_text(encoding="utf-8")
    np.testing.assert_allclose(score_column(first.folder), score_column(second.folder), atol=1e-6)
    again = evaluate(first.folder)
    np.testing.assert_allclose(score_column(again.folder), score_column(first.folder), atol=1e-6)


@pytest.mark.parametrize("protocol", [CrossRun(), TimeBlocked(folds=[1], gap=2)])
def test_a_repair_learns_nothing_from_probes(protocol, tmp_path):
    def learnt(recordings):
        data = Windows(recordings, cache_dir=tmp_path / "cache")
        return learn_repair(data, fold := protocol.split(data.table)[0]), data.table[fold.probe]

    def load(name, change):
        lab(tmp_path / name, change)
        return Folder(tmp_path / name, pattern="{subject}_{run}", offset="keep").load()

    repair, probes = learnt(load("a", lambda *_: None))

    def mixed(signal, person, run):
        own = (probes.subject == str(person)) & (probes.run == str(run))
        for start, stop in zip(probes.start[own], probes.stop[own], strict=True):
            part = signal[:, round(160 * start) : round(160 * stop)]
            part[:] = part[::-1].copy()

    np.testing.assert_array_equal(learnt(load("b", mixed))[0].covariances, repair.covariances)
    other, _ = learnt(load("c", lambda signal, *_: signal.__setitem__(..., signal[::-1].copy())))
    assert not np.allclose(other.covariances, repair.covariances)


def test_a_recording_with_too_few_good_channels_is_refused_or_left_out(tmp_path, train, refusal):
    root = lab(tmp_path / "lab", dead([0, 1, 2, 3, 4], (2, 2)))
    message = refusal(train, *RUN, root)
    assert "2_2.csv has too few good channels" in message
    assert "data.exclude=" in message
    run = train(*RUN, root, "protocol.skip_incomplete=true")
    assert "Left out for its bad channels: 2_2.csv" in run.console.out
    assert run.metrics["fta"] == 0.25


@pytest.mark.parametrize(
    "options", [{"reference": "average"}, {"interpolate": True}], ids=lambda each: str(*each)
)
@pytest.mark.parametrize("n_marked", [1, 4])
def test_a_marked_channel_enters_no_reference_and_no_interpolation(options, n_marked, tmp_path):
    def load(scale):
        shutil.rmtree(root := tmp_path / "lab", ignore_errors=True)
        root.mkdir()
        for n in range(4):
            signal = np.vstack([eeg(n + 1), (scale if n < n_marked else 1) * eeg(9)[:1]])
            info = mne.create_info([*NAMES, "Cz"], 160, "eeg")
            info["bads"] = ["Cz"] * (n < n_marked)
            raw = mne.io.RawArray(1e-6 * signal, info, verbose="error")
            raw.save(root / f"{n}_1_raw.fif", verbose="error")
        channels = ["C3", "O1", *["Pz"] * ("interpolate" in options)]
        return Folder(root, pattern="{subject}_{run}_raw", channels=channels, **options).load()

    np.testing.assert_allclose(load(1)[0].signal, load(2)[0].signal, atol=1e-4)


def test_recordings_in_memory_are_repaired_unless_a_source_has_kept_them(tmp_path):
    def repaired(recordings):
        model = lambda input_spec: Embedder(DelayEncoder(input_spec, n_dims=16))  # noqa: E731
        result = run_experiment(recordings, CrossRun(), model, controls=False)
        return [*result.metrics["bad_channels"]["repaired"].values()]

    loaded = Simulated("1-3", [1, 2], [*NAMES[:4]], n_sessions=1, duration=12).load()
    silent = loaded[0].signal * np.c_[[0, 1, 1, 1]]
    changed = replace(loaded[0], read=silent.copy, fingerprint="changed")
    assert repaired([changed, *loaded[1:]]) == [{"Fp1": "dead"}]
    lab(tmp_path, dead([0], (1, 1)), people=3)
    source = partial(Folder, tmp_path, pattern="{subject}_{run}", channels=[*NAMES[:4]])
    assert repaired(source().load()) == [{"Fp1": "dead"}]
    assert repaired(source(bad_channels="keep").load()) == []


def test_embed_repairs_as_the_run_did(tmp_path, train):
    run = train(*RUN, lab(tmp_path / "lab", dead([2], (1, 2))))
    saved = load_model(run.folder / "fold0")
    recording = Folder(tmp_path / "lab", pattern="{subject}_{run}").load()[1]
    windows = Windows([recording.with_repair(saved.repair)]).uncached()
    found = embed(run.folder, tmp_path / "lab/1_2.csv").embeddings
    np.testing.assert_allclose(found, saved.model.embed(windows).flatten(1), atol=1e-4)
    assert scipy.linalg.svdvals(windows[0])[-1] > 10


def test_a_login_repairs_up_to_a_quarter_of_the_channels(login: Login):
    probe, stranger = eeg(1), eeg(3)
    probe[3] = stranger[3] = 0
    assert login.verify("anna", probe).accepted
    assert login.verify("anna", stranger).cause == "no_match"
    probe[0] = 0
    assert login.verify("anna", probe).cause != "flat"
    with pytest.raises(Refused, match="flat"):
        login.enroll("cara", probe, force=True)
    probe[1] = 0
    assert login.verify("anna", probe).cause == "flat"


@pytest.mark.parametrize(("name", "expected"), [("clipped", []), ("zero", ["Fp1", "Fp2"])])
def test_half_of_a_headband_is_repaired_only_if_it_is_dead(name, expected, tmp_path):
    def change(signal, person, run):
        if (person, run) == (1, 1):
            signal[:2] = [FAULTS[name][0](row) for row in signal[:2]]

    lab(tmp_path, change)
    first, *_ = Folder(tmp_path, pattern="{subject}_{run}", channels=[*NAMES[:4]]).load()
    assert [*first.screening.faults] == expected


def test_embed_interpolates_without_the_channel_that_the_run_has_dropped(tmp_path, train):
    for person, run in np.ndindex(3, 2):
        signal = np.vstack([eeg(person + 1, run + 1), eeg(9, run + 1)[:1], np.zeros((1, 3200))])
        write_csv(tmp_path / f"lab/{person}_{run}.csv", signal, (*NAMES, "F3", "P4"))
    options = {"channels": ["C3", "Pz"], "interpolate": True}
    run = train(*RUN, f"data.root={tmp_path}/lab", "data.channels=[C3,Pz]", "data.interpolate=true")
    windows = Windows(Folder(tmp_path / "lab", pattern="{subject}_{run}", **options).load()[:1])
    expected = load_model(run.folder / "fold0").model.embed(windows.uncached()).flatten(1)
    np.testing.assert_allclose(
        embed(run.folder, tmp_path / "lab/0_0.csv").embeddings, expected, atol=1e-4
    )
