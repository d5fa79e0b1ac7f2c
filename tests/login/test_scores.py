"""A login gives the evaluator's scores, for every kind of model, input and signal."""

import json

import mne
import numpy as np
import pytest
import torch
from scipy.signal import resample_poly

from eegdl.errors import InputError
from eegdl.from_mne import train_on
from eegdl.login import Login, Refused
from eegdl.runs.saved_model import load_model
from tests.helpers import ONE_SHORT_EPOCH, SMALL_NETWORK, read_scores, scores_of, write_edf
from tests.logins import SEEN_SUBJECTS, UNSEEN_SUBJECTS, eeg

TWO_CHANNELS = "data.channels=[O1,C3]"
NEAREST = ["model=mcl", "scorer=ratio", "model.scorer._target_=tests.helpers.Nearest"]


@pytest.fixture(scope="module")
def channels(matcher):
    return load_model(matcher / "fold0").input_spec.channels


@pytest.mark.parametrize(
    "arguments",
    [
        ["model=mcl", "input.lowpass=40", "input.overlap=0.5", *SEEN_SUBJECTS],
        ["model=psd", "input=bands", "scorer=euclidean", "data.sfreq=128", *SEEN_SUBJECTS],
        ["model=band_ratio_dtw", TWO_CHANNELS, *SEEN_SUBJECTS],
        ["model=coh_fusion", *SEEN_SUBJECTS],
        ["model=ocsvm_dwt", *SEEN_SUBJECTS],
        ["model=multichannel_autoencoder", TWO_CHANNELS, *ONE_SHORT_EPOCH, *SEEN_SUBJECTS],
        pytest.param(
            ["model=brainprint", "model.calibrate=true", *ONE_SHORT_EPOCH, *UNSEEN_SUBJECTS],
            marks=pytest.mark.slow,
        ),
        ["model=fusion", *UNSEEN_SUBJECTS],
        ["model=ocsvm_pca", "model.normalize=true", *UNSEEN_SUBJECTS],
        pytest.param(
            ["model=dtw", "model.normalize=true", "data.channels=[O1]", *UNSEEN_SUBJECTS],
            marks=pytest.mark.slow,
        ),
    ],
    ids=lambda arguments: arguments[0],
)
def test_scores_are_the_evaluators_whoever_else_is_enrolled(arguments, train, channels):
    run = train(*arguments).folder
    with Login(run, ":memory:", threshold=0) as login:
        for person in (3, 9, 2):
            login.enroll(str(person), eeg(person, run=1), sfreq=160, channels=channels, force=True)
        for subject, claim in ((3, 3), (1, 3), (4, 2)):
            decision = login.verify(str(claim), eeg(subject), sfreq=160, channels=channels)
            expected = scores_of(run, str(subject), str(claim))
            np.testing.assert_allclose(decision.scores, expected, rtol=1e-4, atol=1e-4)
            # brainprint weights its windows by their quality.
            tolerance = np.std(expected) / 4 if "model=brainprint" in arguments else 1e-9
            assert decision.score == pytest.approx(np.mean(decision.scores), abs=tolerance)


@pytest.mark.parametrize(
    "arguments",
    [["model=ocsvm_dwt", "model.scorer.common=true"], ["model=fusion"], NEAREST],
    ids=["common", "fusion", "custom"],
)
def test_a_joint_model_gives_the_evaluators_scores_with_the_same_people(arguments, train):
    run = train(*arguments, *SEEN_SUBJECTS).folder
    with Login(run, ":memory:", threshold=0, trust=["tests"]) as login:
        login.enroll("1", eeg(9, run=1))
        login.enroll("gone", eeg(8, run=1), force=True)
        for person in (1, 2, 3, 4):
            login.enroll(str(person), eeg(person, run=1), replace=True, force=True)
        login.remove("gone")
        for subject, claim in ((3, 3), (1, 3), (4, 1)):
            scores = login.verify(str(claim), eeg(subject)).scores
            np.testing.assert_allclose(scores, scores_of(run, str(subject), str(claim)), 1e-4, 1e-4)


def test_a_model_that_would_need_its_background_is_refused(train):
    run = train(*NEAREST, *UNSEEN_SUBJECTS).folder
    with pytest.raises(InputError, match=r"trust=\[tests\]"):
        Login(run, ":memory:")
    with pytest.raises(InputError, match="needs its run's background"):
        Login(run, ":memory:", trust=["tests"])


def test_normalising_among_the_enrolled_waits_for_a_second_person(joint_matcher):
    with pytest.raises(InputError, match="no threshold that keeps strangers out"):
        Login(joint_matcher, ":memory:")
    with Login(joint_matcher, ":memory:", threshold=0) as login:
        login.enroll("anna", eeg(1, run=1))
        assert login.verify("anna", eeg(1)).cause == "not_ready"
        login.enroll("ben", eeg(2, run=1))
        assert login.verify("anna", eeg(1)).score > login.verify("anna", eeg(2)).score
        login.remove("ben")
        assert login.identify(eeg(1)).cause == "not_ready"


def test_a_one_class_model_decides_at_each_users_own_threshold(train):
    run = train("model=ocsvm_dwt", *SEEN_SUBJECTS)
    with Login(run.folder, ":memory:", refuse_replays=False) as login:
        for person in (4, 2):
            login.enroll(str(person), eeg(person, run=1))
        thresholds = [login.verify(name, eeg(2)).threshold for name in "24"]
        assert thresholds == pytest.approx(run.metrics["folds"][0]["thresholds"][1::2])
        assert login.identify(eeg(2)).person == "2"


def test_a_common_model_names_nobody_since_it_cannot_tell_users_apart(train, capsys):
    run = train("model=ocsvm_dwt", "model.scorer.common=true", *SEEN_SUBJECTS).folder
    with pytest.raises(InputError, match="any user under any name"):
        Login(run, ":memory:")
    with Login(run, ":memory:", threshold=-1e9) as login:
        assert "any user under any name" in capsys.readouterr().err
        for person in (1, 2):
            login.enroll(str(person), eeg(person, run=1), force=True)
        decision = login.identify(eeg(2, run=1))
    assert (decision.accepted, decision.person, decision.cause) == (False, None, "ambiguous")


@pytest.mark.parametrize("fused", ["true", "false"])
def test_a_classifier_knows_its_own_people_from_cube_codes_and_enrolls_nobody(fused, train):
    more = [f"model.fuse_channels={fused}", "data.runs=[1,2,3,4]", "input.wica=false"]
    run = train(*SMALL_NETWORK, *SEEN_SUBJECTS, *more).folder
    probe = [eeg(2, run=3), eeg(2, run=4)]
    with pytest.raises(InputError, match="a classifier takes a stranger"):
        Login(run, ":memory:")
    with Login(run, ":memory:", threshold=-100, refuse_replays=False) as login:
        assert login.people == ["1", "2", "3", "4"]
        np.testing.assert_allclose(login.verify("3", probe).scores, scores_of(run, "2", "3"), 1e-3)
        best = max(login.people, key=lambda claim: np.mean(scores_of(run, "2", claim)))
        assert login.identify(probe).person == best
        assert "span 2 runs, and the signal has 1" in login.identify(probe[0]).message
        assert "like its runs 1, 2," in login.identify(probe[0]).message
        with pytest.raises(Refused, match="cannot enroll others"):
            login.enroll("anna", probe)
        login.remove(best)
        assert login.identify(probe).person not in (best, None)


def test_every_form_of_a_signal_gives_the_same_scores(login, tmp_path):
    signal, names = eeg(1).round(), list(login.channels)
    raw = mne.io.RawArray(signal / 1e6, mne.create_info(names, 160, "eeg"), verbose="error")
    np.save(tmp_path / "a.npy", signal.T)
    np.savetxt(
        tmp_path / "a.csv", signal.T / 1e3, delimiter=",", header=",".join(names), comments=""
    )
    spelled = [f"EEG {name.upper()}-REF" for name in reversed(names)]
    forms = [
        (raw, {}),
        (mne.make_fixed_length_epochs(raw, 2.0, verbose="error"), {}),
        (write_edf(tmp_path / "a.edf", signal, labels=names), {}),
        (str(tmp_path / "a.npy"), {}),
        (tmp_path / "a.csv", {"sfreq": 160, "unit": "mV"}),
        (np.r_[signal[::-1], signal[:1] * np.nan], {"channels": [*spelled, "ECG"]}),
        (torch.from_numpy(signal), {"channels": np.array(names)}),
        (signal.tolist(), {}),
        ([signal[:, :640], signal[:, 640:]], {}),
        (np.stack(np.split(signal, 5, axis=1)), {}),
    ]
    expected = login.verify("anna", signal).scores
    for form, description in forms:
        np.testing.assert_allclose(login.verify("anna", form, **description).scores, expected, 1e-4)
    assert login.verify("anna", resample_poly(signal, 8, 5, axis=1), sfreq=256)
    np.testing.assert_array_equal(signal, eeg(1).round())


def test_a_folders_cleaning_and_hints_travel_with_the_model(train, tmp_path, channels):
    for person in (1, 2, 3):
        (tmp_path / f"eeg/p{person}").mkdir(parents=True)
        for run in (1, 2):
            np.save(tmp_path / f"eeg/p{person}/{run}.npy", (eeg(person, run) + 900) / 1e3)
    settings = (
        f"data=folder data.root={tmp_path}/eeg data.file_sfreq=160 data.unit=mV data.notch=50"
    )
    settings += f" data.columns=[{','.join(channels)}] data.highpass=1 data.reference=average"
    settings += (
        f" {TWO_CHANNELS} data.sfreq=100 model=mcl protocol=cross_run protocol.development=0"
    )
    run = train(*settings.split()).folder
    with Login(run, ":memory:", threshold=0) as login:
        login.enroll("p2", tmp_path / "eeg/p2/1.npy")
        scores = login.verify("p2", tmp_path / "eeg/p3/2.npy").scores
        np.testing.assert_allclose(scores, scores_of(run, "p3", "p2"), 1e-4)

        def verified(signal, names=channels, sfreq=160):
            return login.verify("p2", signal, channels=names, sfreq=sfreq)

        # The average is over the run's channels: all of them, in good order, and no others.
        signal = eeg(3) + 900
        assert login.channels[:2] == ("O1", "C3")
        assert sorted(login.channels) == sorted(channels)
        more = verified(np.r_[signal, eeg(1)[:1]], [*channels, "Cz"])
        np.testing.assert_allclose(more.scores, scores, 1e-4)
        assert verified(signal[1:], channels[1:]).cause == "missing_channels"
        assert verified(np.r_[0 * signal[:3], signal[3:]]).cause == "flat"
        assert [verified(signal, sfreq=n).cause == "rate" for n in (90, 120)] == [True, False]


def test_a_model_of_events_takes_only_signals_with_them_or_epochs(train, tmp_path, channels):
    def raw_of(person, run, onsets=(1, 4, 9, 12, 15)):
        info = mne.create_info(list(channels), 160, "eeg")
        raw = mne.io.RawArray(eeg(person, run) / 1e6, info, verbose="error")
        return raw.set_annotations(mne.Annotations(onsets, 0, "flash"))

    cohort = {person: {"1": {run: raw_of(person, run) for run in (1, 2)}} for person in (1, 2)}
    settings = "model=mcl scorer=euclidean data.events=flash protocol=cross_run"
    train_on(cohort, tmp_path, [*settings.split(), "protocol.development=0"])
    with Login(tmp_path, ":memory:", threshold=0) as login:
        login.enroll("1", raw_of(1, 1))
        epochs = [eeg(2)[:, 160 * n : 160 * n + 320] for n in (1, 4, 9, 12, 15)]
        for signal in (raw_of(2, 2), epochs):
            scores = login.verify("1", signal).scores
            np.testing.assert_allclose(scores, scores_of(tmp_path, "2", "1"), 1e-4)
        for signal in (raw_of(2, 2, onsets=[]), eeg(2)):
            assert "start at the event flash" in login.verify("1", signal).message
        with pytest.raises(InputError, match="which a stream does not have"):
            login.stream("1")


def test_the_threshold_lets_through_one_in_a_hundred_development_impostors(train):
    arguments = ["model=mcl", "data.n_sessions=1", "data.runs=[1,2]", "protocol=cross_run"]
    arguments.append("protocol.development=0.3")
    saved = load_model(train(*arguments).folder / "fold0")
    rows = read_scores(train(*arguments, "score_on=development").folder)
    impostors = np.array([float(row["score"]) for row in rows if row["subject"] != row["claim"]])
    assert len(impostors) == 504
    limits = (saved.threshold, *saved.stricter_thresholds)
    assert [(impostors >= limit + 1e-6).sum() for limit in limits] == [5, 2, 1, 0]


def test_identification_gets_stricter_as_people_enroll(login, matcher):
    saved = json.loads((matcher / "fold0/model.json").read_text())
    assert login.verify("anna", eeg(1)).threshold == saved["threshold"]
    assert login.identify(eeg(1)).threshold == saved["stricter_thresholds"][0] > saved["threshold"]
    assert [login.identify(eeg(person)).person for person in (1, 2, 4)] == ["anna", "ben", None]


def test_a_model_without_a_threshold_must_be_given_one(train, tmp_path):
    run, gallery = train("model=mcl", *SEEN_SUBJECTS).folder, tmp_path / "gallery.db"
    with pytest.raises(InputError, match="has no threshold"):
        Login(run, gallery)
    with pytest.raises(InputError, match="cannot be nan"):
        Login(run, gallery, threshold=float("nan"))
    with Login(run, gallery, threshold=-2.5) as login:
        login.enroll("anna", eeg(1, run=1))
    with Login(run, gallery) as login:
        assert login.identify(eeg(1)).threshold == -2.5
