import json
import re
import shlex
from functools import partial

import mne
import numpy as np
import pandas as pd
import pytest
import scipy.io

from eegdl import from_arrays, run_experiment
from eegdl.cli.configs import parse_overrides
from eegdl.datamodules import Evoked
from eegdl.errors import InputError
from eegdl.features import MeanCurveLength
from eegdl.info import main as info
from eegdl.models import Matcher
from eegdl.protocols import CrossSession
from eegdl.recordings import Folder
from eegdl.recordings.formats.contents import Hints
from eegdl.recordings.formats.file import read_file
from eegdl.scoring import Mahalanobis
from tests.helpers import noise, write_csv

NAMES = ["Fp1", "T7", "Cz", "O2"]
# People by epochs by channels by time. It is smooth in time, as EEG is.
EPOCHS = scipy.signal.lfilter([0.5], [1, -0.8], noise(0, 3 * 6 * 4, 160)).reshape(3, 6, 4, 160)
FLAT, WHO = EPOCHS.reshape(18, 4, 160), np.repeat([1, 2, 3], 6)
JOINED = [np.concatenate(each, axis=1) for each in EPOCHS]
MATCHER = partial(Matcher, feature=MeanCurveLength(160), scorer=Mahalanobis())


def table(**labels):
    columns = {name: np.repeat(values, 160) for name, values in labels.items()}
    return pd.DataFrame(columns | dict(zip(NAMES, np.concatenate(JOINED, axis=1), strict=True)))


def cells(rows):
    array = np.empty((len(rows), len(rows[0])), dtype=object)
    for (row, column), _ in np.ndenumerate(array):
        array[row, column] = rows[row][column]
    return array


def save(root, **arrays):
    for name, array in arrays.items():
        np.save(root / f"{name}.npy", array)


def each_in_a_file(root, name, write):
    for person, signal in enumerate(JOINED, 1):
        (path := root / name.format(person)).parent.mkdir(parents=True, exist_ok=True)
        write(path, signal)


def two_days(root, name):
    for day, part in (("1", slice(480)), ("2", slice(480, None))):
        each_in_a_file(root, name(day), lambda path, x, part=part: write_csv(path, x[:, part]))


SHUFFLED = np.arange(18).reshape(3, 6).T.ravel()
MIXED = np.concatenate([np.arange(160) + 160 * n for n in SHUFFLED])
WRITERS = {
    "column": lambda d: table(subject=WHO).to_csv(d / "a.csv", index=False),
    "column, mixed": lambda d: table(**{"Subject ID": WHO * 1.0}).iloc[MIXED].to_csv(d / "a.csv"),
    "column called label": lambda d: table(label=WHO).to_csv(d / "a.csv", index=False),
    "column in each file": lambda d: [
        part.to_csv(d / f"{'xyz'[n - 1]}.csv", index=False)
        for n, part in table(participant=WHO).groupby("participant")
    ],
    "array": lambda d: np.savez(d / "a.npz", X=FLAT[SHUFFLED], subjects=WHO[SHUFFLED]),
    "array called y": lambda d: np.savez(d / "a.npz", X=FLAT, y=WHO),
    "array for each sample": lambda d: scipy.io.savemat(
        d / "a.mat", {"data": np.concatenate(JOINED, axis=1).T, "subj_id": WHO.repeat(160)}
    ),
    "X and y": lambda d: save(d, X=FLAT, y=WHO),
    "X, classes and subjects": lambda d: save(d, X=FLAT, y=SHUFFLED % 2, subject=WHO.astype(str)),
    "train and test": lambda d: save(
        d,
        X_dev=EPOCHS[:, :3].reshape(9, 4, 160),
        y_dev=WHO[::2],
        X_test=EPOCHS[:, 3:].reshape(9, 4, 160),
        y_test=WHO[::2],
    ),
    "signals and labels": lambda d: save(d, signals=FLAT, labels=WHO),
    "classes and ids": lambda d: save(d, Xtrain=FLAT, ytrain=SHUFFLED % 2, idstrain=WHO),
    "one-hot": lambda d: save(d, X=FLAT[:, None], y=np.eye(4)[WHO]),
    "classes of each person": lambda d: [
        save(d, **{f"s{n}_X": x, f"s{n}_y": np.arange(6) % 2}) for n, x in enumerate(EPOCHS, 1)
    ],
    "classes called labels": lambda d: np.savez(
        d / "a.npz", X=FLAT, subject=WHO, labels=np.resize(["left", "right"], 18)
    ),
    "named axis": lambda d: np.savez(d / "a.npz", X=EPOCHS[::-1], subject=[3, 2, 1]),
    "rows under times": lambda d: each_in_a_file(
        d, "{}/a.csv", lambda path, x: pd.DataFrame(x, NAMES, np.arange(960) / 160).to_csv(path)
    ),
    "splits with other names": lambda d: [
        two_days(d, lambda n: f"{['EEG_train', 'Verification'][n == '2']}/{{}}/a.csv"),
        (d / "docs").mkdir(),
        (d / "docs/readme.txt").write_text("hello\nworld\n"),
    ],
    "axis": lambda d: save(d, all=EPOCHS),
    "variable for each person": lambda d: scipy.io.savemat(
        d / "a.mat", {f"subject{n}": x for n, x in enumerate(JOINED, 1)}
    ),
    "labelled cells": lambda d: scipy.io.savemat(
        d / "a.mat", {"data": cells([[f"s{n}", "rest", x] for n, x in zip(WHO, FLAT, strict=True)])}
    ),
    "structs": lambda d: scipy.io.savemat(
        d / "a.mat", {"runs": [{"X": x.T, "subject": n} for n, x in zip(WHO, FLAT, strict=True)]}
    ),
    "variable for each trial": lambda d: each_in_a_file(
        d,
        "{}/a.mat",
        lambda path, x: scipy.io.savemat(
            path, {f"p{path.parent.name}_eeg{n + 8}": e for n, e in enumerate(np.split(x, 6, 1))}
        ),
    ),
    "channels in rows": lambda d: each_in_a_file(d, "{}/a.txt", np.savetxt),
    "named rows": lambda d: each_in_a_file(
        d, "{}/a.csv", lambda path, x: pd.DataFrame(x, NAMES).to_csv(path)
    ),
    "splits on top": lambda d: two_days(d, lambda n: f"{['Train', 'Val'][n == '2']}/{{}}/a.csv"),
    "splits of files": lambda d: two_days(
        d, lambda n: f"{['Train', 'Val'][n == '2']}/{{}}_{n}.csv"
    ),
    "number and date": lambda d: two_days(d, lambda n: f"{{}}_2024030{n}.csv"),
}
# What a user fills in where a refusal names a setting without its value.
KNOWN = {"file_sfreq": 160, "subject_key": {"column called label": "label", "array called y": "y"}}


@pytest.mark.parametrize("kind", WRITERS)
def test_each_form_is_read_by_following_the_advice(kind, tmp_path):
    WRITERS[kind](tmp_path)
    settings = {}
    for _ in range(4):
        try:
            recordings = Folder(tmp_path, **settings).load()
            break
        except InputError as error:
            advice = str(error).splitlines()[-1]
        if proposed := re.search(r"'?data\.\w+=[^\s]+(?<!\.)", advice):
            (key, value), *_ = parse_overrides(shlex.split(proposed[0])).items()
            settings[key.removeprefix("data.")] = value
        elif "data.file_sfreq" in advice:
            settings["file_sfreq"] = KNOWN["file_sfreq"]
        else:
            assert "data.subject_key" in advice
            settings["subject_key"] = KNOWN["subject_key"][kind]
    for person, expected in enumerate(JOINED, 1):
        own = [each.signal for each in recordings if each.subject.lstrip("s") == str(person)]
        np.testing.assert_allclose(np.concatenate(own, axis=1), expected, atol=1e-5)
    assert len({each.subject for each in recordings}) == 3


def test_sessions_trials_and_other_peoples_rows_divide_a_table(tmp_path, train, capsys):
    labels = {"subject": np.repeat(["anna", "Ben", "ben "], 6), "session": np.arange(18) % 6 // 3}
    labels["subject"][12:] = "cara"
    labels["subject"][7] = "ben"
    table(**labels, trial=np.arange(18)).to_csv(path := tmp_path / "all.csv", index=False)
    recordings = Folder(path, file_sfreq=160).load()
    assert [(r.subject, r.session) for r in recordings] == [
        (name, day) for name in ("Ben", "anna", "cara") for day in "01"
    ]
    assert {each.bad for each in recordings} == {((1, 1), (2, 2))}
    settings = ["data=folder", f"data.root={path}", "data.file_sfreq=160", "input.window=0.5"]
    run = train(*settings, "model=mcl", "protocol=cross_session", "data.exclude=cara")
    assert (run.metrics["n_subjects"], run.metrics["n_probes"]) == (2, 12)
    info([str(path), "data.file_sfreq=160", "--json"])
    assert len(json.loads(capsys.readouterr().out)["subjects"]) == 3
    with pytest.raises(InputError, match="holds 3 people"):
        read_file(path, Hints(160))


@pytest.mark.parametrize(("cell", "cause"), [(None, "the column"), ("1x", "no other row")])
def test_a_row_without_its_subject_is_named(cell, cause, tmp_path):
    rows = table(subject=WHO.astype(object))
    rows.loc[500, "subject"] = cell
    rows.to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match=f"line 502: {cause}"):
        Folder(tmp_path, file_sfreq=160).load()


def test_labels_in_a_persons_folder_are_no_people(tmp_path):
    for name in ("anna", "ben"):
        (tmp_path / name).mkdir()
        save(tmp_path / name, X=FLAT, y=WHO)
    recordings = (source := Folder(tmp_path, file_sfreq=160, events="2")).load()
    assert [(r.subject, r.events) for r in recordings] == [
        (name, tuple(range(6, 12))) for name in ("anna", "ben")
    ]
    assert "anna/y.npy" in source.notes[0]


def test_a_proposal_prefers_names_and_shows_its_subjects(tmp_path):
    for name in ("anna", "ben"):
        for run in range(3):
            write_csv(tmp_path / f"{name}_{run}.csv", noise(0, n_times=200))
    with pytest.raises(InputError, match=r"{subject}_{run}.* with the subjects anna, ben\."):
        Folder(tmp_path).load()


def test_columns_of_one_person_give_gaps_and_events(tmp_path):
    labels = {"subject": 18 * ["anna"], "session": WHO, "marker": 1 + np.arange(18) % 2}
    table(**labels).to_csv(tmp_path / "a.csv", index=False)
    found = read_file(tmp_path / "a.csv", Hints(160, events=("marker",)))
    assert (found.bad, found.events) == ([(960, 960), (1920, 1920)], [*range(0, 2880, 160)])


def test_a_stimulus_channel_counts_beside_annotations(tmp_path):
    signal = np.r_[noise(0) * 1e-6, [2.0 * (np.arange(3200) % 800 == 400)]]
    header = mne.create_info([*NAMES, "STI"], 160, 4 * ["eeg"] + ["stim"])
    (raw := mne.io.RawArray(signal, header, verbose="error")).save(tmp_path / "a_raw.fif")
    assert read_file(tmp_path / "a_raw.fif", Hints()).markers == {"2": 400}
    raw.set_annotations(mne.Annotations(0, 0, "start")).save(tmp_path / "b_raw.fif")
    found = read_file(tmp_path / "b_raw.fif", Hints(events=("all",)))
    assert found.events == [0, 400, 1200, 2000, 2800]


def test_a_name_and_a_number_need_no_separator(tmp_path):
    for name in ("anna1", "anna12", "bo3"):
        write_csv(tmp_path / f"{name}.csv", noise(0, n_times=200))
    found = Folder(tmp_path, pattern="{subject}{run}").load()
    assert [(r.subject, r.run) for r in found] == [("anna", "1"), ("anna", "12"), ("bo", "3")]


@pytest.mark.parametrize("names", [("train", "test"), ("pre", "post")])
def test_the_earlier_session_enrolls_and_the_run_says_so(names, tmp_path, train, evaluate):
    for person in range(2):
        for day, name in enumerate(names):
            seconds = 1.7e9 + 1e5 * day + 1e4 * person + np.arange(3200) / 160
            write_csv(
                tmp_path / f"d/p{person}/{name}/a.csv", noise(2 * person + day), NAMES, seconds
            )
    run = train("data=folder", f"data.root={tmp_path / 'd'}", "model=mcl", "protocol=cross_session")
    assert "Enrollment: session {}. Probes: session {}.".format(*names) in run.console.out
    again = evaluate(run.folder).metrics
    assert (again["eer"], again["leakage"]) == (run.metrics["eer"], [])


def test_arrays_from_python():
    signals = FLAT * WHO[:, None, None] ** 2
    recordings = from_arrays(signals, WHO, 160, sessions=np.arange(18) % 2, events=WHO * 0)
    np.testing.assert_allclose(recordings["2"]["1"]["1"].get_data() * 1e6, signals[7:12:2])
    result = run_experiment(recordings, CrossSession(development=0), MATCHER, Evoked)
    assert (result.metrics["n_probes"], result.metrics["eer_by_event"].keys()) == (9, {"0"})
    with pytest.raises(InputError, match="17 subjects"):
        from_arrays(signals, WHO[1:], 160)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")  # What those libraries say to each other.
@pytest.mark.parametrize("library", ["braindecode", "its windows", "moabb"])
def test_a_data_set_of_another_library(library, mne_data):
    if library == "moabb":
        from moabb.datasets.fake import FakeDataset

        dataset = FakeDataset(
            n_subjects=3, n_sessions=2, n_runs=1, sfreq=160, duration=20, n_events=6
        )
    else:
        from braindecode.datasets import BaseConcatDataset, RawDataset

        header = mne.create_info(NAMES, 160, "eeg")
        raws = [mne.io.RawArray(noise(n) * 1e-6, header) for n in range(6)]
        labels = [{"subject": n // 2, "session": f"day{n % 2}"} for n in range(6)]
        dataset = BaseConcatDataset([*map(RawDataset, raws, labels)])
    if library == "its windows":
        from braindecode.preprocessing import create_fixed_length_windows

        dataset = create_fixed_length_windows(dataset, 0, 1600, 320, 320, drop_last_window=True)
    metrics = run_experiment(dataset, CrossSession(), MATCHER).metrics
    assert (metrics["n_subjects"], metrics["n_probes"]) == (
        3,
        15 if library == "its windows" else 30,
    )
