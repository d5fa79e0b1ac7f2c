"""MOABB's own Lee2019 class, on generated files in the publisher's layout, from loopback."""

import json
import sys
import weakref

import numpy as np
import pytest
import scipy.io

from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.login import Login
from eegdl.recordings import MOABB
from tests.helpers import TINY, noise, score_column
from tests.mirrors import serving

CHANNELS = ["Fp1", "Cz", "FTT9h", "O2"]
CUES = {3000: 1, 7000: 2, 11_500: 2, 15_000: 1}


def signal_of(subject, session):
    mixing = np.eye(4) + np.random.default_rng(subject).normal(0, 0.4, (4, 4))
    return mixing @ noise(10 * subject + session, 4, 20_000)


def write_session(site, subject, session, signal):
    def cells(rows):
        return np.array(rows, dtype=object)

    run = {
        "x": signal.T,
        "fs": 1000,
        "chan": cells([CHANNELS]),
        "t": [list(CUES)],
        "y_dec": [list(CUES.values())],
        "class": cells([["1", "right"], ["2", "left"]]),
        "EMG": noise(0, 1, signal.shape[1]).T,
        "EMG_index": cells([["EMG1"]]),
    }
    path = site / f"session{session}/s{subject}/sess{session:02}_subj{subject:02}_EEG_MI.mat"
    path.parent.mkdir(parents=True, exist_ok=True)
    scipy.io.savemat(path, {"EEG_MI_train": run})


@pytest.fixture
def mirror(tmp_path, mne_data, monkeypatch):
    for subject in range(1, 9):
        for session in (1, 2):
            write_session(tmp_path / "site", subject, session, signal_of(subject, session))
    MOABB("Lee2019_MI")  # Imports MOABB quietly.
    monkeypatch.setenv("EEGDL_CACHE", str(tmp_path / "cache"))
    with serving(tmp_path / "site") as (url, requested):
        monkeypatch.setattr(sys.modules["moabb.datasets.Lee2019"], "Lee2019_URL", url)
        yield requested


def test_recordings_are_continuous_or_cut_at_events(mirror):
    first, second = MOABB("Lee2019_MI", subjects=2).load()
    assert mirror == ["sess01_subj02_EEG_MI.mat", "sess02_subj02_EEG_MI.mat"]
    assert (second.subject, second.session, second.run) == ("2", "2", "1train")
    assert (first.channels, first.sfreq, first.events) == (tuple(CHANNELS), 1000, None)
    np.testing.assert_allclose(second.signal, signal_of(2, 2), atol=1e-9)
    for events, starts in (("all", [3.5, 7.5, 12, 15.5]), ("left_hand", [7.5, 12])):
        data = Windows(MOABB("Lee2019_MI", subjects=2, events=events, event_offset=0.5).load())
        assert data.table.start.tolist() == 2 * starts
    np.testing.assert_allclose(data.uncached()[0], signal_of(2, 1)[:, 7500:9500], atol=1e-4)


def test_no_window_spans_the_zeros_between_trials(mirror, tmp_path):
    signal = signal_of(1, 1)
    signal[:, 3000:3500] = 0
    write_session(tmp_path / "site", 1, 1, signal)
    first, _ = MOABB("Lee2019_MI", subjects=1).load()
    assert Windows([first]).table.start[:3].tolist() == [0, 3.5, 5.5]


def test_memory_holds_one_subject_at_most_and_nothing_afterwards(mirror, monkeypatch):
    dataset, alive, most = sys.modules["moabb.datasets.Lee2019"].Lee2019, [], []
    original = dataset._get_single_run

    def counted(self, data):
        alive.append(weakref.ref(raw := original(self, data)))
        most.append(sum(each() is not None for each in alive))
        return raw

    monkeypatch.setattr(dataset, "_get_single_run", counted)
    Windows(MOABB("Lee2019_MI", subjects="1-4").load()).prepare_data()
    assert (len(alive), max(most)) == (16, 2)
    assert not any(each() for each in alive)
    Windows(MOABB("Lee2019_MI", subjects="1-4").load()).prepare_data()
    assert len(alive) == 16  # All was cached.


def test_a_changed_file_under_the_root_is_read_again(mirror, tmp_path, mne_data):
    (root := tmp_path / "elsewhere").mkdir()
    MOABB("Lee2019_MI", root=root, subjects=1).load()
    assert not list(mne_data.rglob("*.mat"))
    write_session(next(root.rglob("session1")).parent, 1, 1, noise(0, 4, 18_000))
    assert MOABB("Lee2019_MI", root=root, subjects=1).load()[0].n_times == 18_000
    assert len(mirror) == 2


@pytest.mark.slow
def test_lee2019_days_runs_is_evaluated_again_and_serves_a_login(mirror, train, evaluate):
    run = train("benchmark=lee2019_days", "model=logcov", "data.subjects=1-8", "data.highpass=1")
    assert (run.metrics["same_day"], run.metrics["n_subjects"]) == (False, 8)
    assert (run.metrics["data"], run.metrics["rank1"] > 0.9) == ("Lee2019_MI", True)
    assert "neither TLS" in run.console.err
    assert "known_hash" not in run.console.err
    assert "different days" in run.console.out
    again = evaluate(run.folder)
    np.testing.assert_allclose(score_column(again.folder), score_column(run.folder))
    recording = {"sfreq": 1000, "channels": CHANNELS}
    with Login(run.folder / "fold0", ":memory:", threshold=0) as login:
        # The benchmark starts at the first cue.
        login.enroll("4", signal_of(4, 1)[:, 3000:], **recording)
        scores = login.verify("4", signal_of(4, 2)[:, 3000:], **recording).scores
    np.testing.assert_allclose(scores, score_column(run.folder)[:16:2], atol=2e-3)


def test_a_model_of_events_takes_moabbs_raws_in_a_login(mirror, train):
    data = ["data=moabb", "data.name=Lee2019_MI", "data.subjects=1-3", "data.events=all"]
    run = train(*data, "model=logcov", "protocol=cross_session", "protocol.development=0")
    assert run.metrics["same_day"] is None
    first, second = MOABB("Lee2019_MI")._dataset.raws("1").values()
    with Login(run.folder, ":memory:", threshold=0) as login:
        login.enroll("1", first)
        scores = login.verify("1", second).scores
    np.testing.assert_allclose(scores, score_column(run.folder)[:12:3], atol=1e-4)


def test_a_saved_model_cannot_choose_files_that_moabb_unpickles(train, evaluate, refusal, tmp_path):
    path = train("model=mcl", *TINY, "protocol.folds=0").folder / "fold0/model.json"
    saved = json.loads(path.read_text())
    # The missing root would stop the command before any download.
    data = {"_target_": "eegdl.recordings.MOABB", "name": "Zhou2020", "root": f"{tmp_path}/none"}
    path.write_text(json.dumps(saved | {"settings": saved["settings"] | {"data": data}}))
    assert "unpickles" in refusal(evaluate, path.parents[1])
    assert "is not a folder" in refusal(evaluate, path.parents[1], "data.name=Zhou2020")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "needs a data set"),
        ({"name": "lee2019_mi"}, "Did you mean Lee2019_MI"),
        ({"name": "utils"}, "no data set utils"),
        ({"name": "Lee2019_MI", "options": {"sessions": [3]}}, "data.options"),
        ({"name": "Lee2019_MI", "events": "feet"}, "left_hand, right_hand"),
        ({"name": "Lee2019_MI", "subjects": 55}, "data.subjects asks for 55"),
        ({"name": "Lee2019_MI", "subjects": 9}, r"(?s)subject 9.*404.*data\.exclude"),
    ],
)
def test_mistakes_are_explained(settings, message, mirror):
    with pytest.raises(InputError, match=message):
        MOABB(**settings).load()
