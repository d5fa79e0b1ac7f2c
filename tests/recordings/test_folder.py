import json
import re
import shlex
from itertools import product

import mne
import numpy as np
import pytest

import eegdl.info
from eegdl.datamodules import Windows
from eegdl.errors import InputError
from eegdl.from_mne import train_on
from eegdl.recordings import EEGMMIDB, Folder
from tests.helpers import ROOT, noise, score_column, write_csv, write_edf

NAMES = ["Fp1", "T7", "Cz", "O2"]


def cohort(root, template):
    for seed, (person, visit) in enumerate((p, v) for p in (1, 2, 3) for v in (1, 2)):
        path = root / template.format(p=person, v=visit, unique=seed)
        (write_edf if path.suffix == ".edf" else write_csv)(path, person * noise(seed))
    (root / ".DS_Store").write_bytes(b"\0\0\0\1Bud1")
    (path.parent / "notes.txt").write_text("Slept 7 hours.\nCap size 56, gel at 9:30.\n")
    (path.parent / f"._{path.name}").write_bytes(b"\0\5")
    return ["data=folder", f"data.root={root}", "model=mcl"]


@pytest.mark.parametrize(
    ("template", "settings", "second"),
    [
        ("sub-0{p}/ses-0{v}/eeg/sub-0{p}_ses-0{v}_task-rest_eeg.edf", {}, ("01", "02", "rest")),
        ("Zoë {p}/ses-{v}/take {unique}.csv", {}, ("Zoë 1", "ses-2", "1")),
        ("={p}/2024-01-0{v}/={p}_rest.csv", {}, ("=1", "2", "rest")),
        ("P{p}/run{v}.csv", {}, ("P1", "1", "run2")),
        ("{p}_Relax_{v}_2.raw", {}, ("1", "2", "Relax-2")),
        ("train/Data_S0{p}_Sess0{v}.csv", {}, ("01", "02", "1")),
        ("x/day{v}-p{p}.csv", {"pattern": "day{session}-{subject}"}, ("p1", "2", "1")),
    ],
)
def test_layouts(template, settings, second, tmp_path):
    cohort(tmp_path, template)
    recordings = Folder(tmp_path, **settings).load()
    assert len(recordings) == 6
    assert (recordings[1].subject, recordings[1].session, recordings[1].run) == second
    np.testing.assert_allclose(recordings[1].signal, noise(1), atol=0.5)


def test_an_edited_bids_table_higher_up_is_read_again(tmp_path):
    cohort(tmp_path, "sub-{p}/ses-{v}/eeg/sub-{p}_ses-{v}_task-rest_eeg.edf")
    # The table has FC5, where the file has "Fc5.".
    first, *others = Folder(tmp_path).load()[0].channels
    for kind, expected in (("EOG", others), ("EEG", [first, *others])):
        rows = ["name\ttype", f"{first}\t{kind}", *(f"{name}\tEEG" for name in others)]
        (tmp_path / "task-rest_channels.tsv").write_text("\n".join(rows))
        assert list(Folder(tmp_path).load()[0].channels) == expected


def test_a_manifest_as_a_spreadsheet_saves_it(tmp_path):
    cohort(tmp_path, "raw/{unique}.csv")
    text = "Our people\r\nSubject;File;Session\r\nZoë;raw\\0.csv;a\r\n;;\r\n007;raw/3.csv;b\r\n"
    (tmp_path / "manifest.csv").write_bytes(text.encode("cp1252"))
    assert [(r.subject, r.name) for r in Folder(tmp_path).load()] == [
        ("007", "raw/3.csv"),
        ("Zoë", "raw/0.csv"),
    ]
    (tmp_path / "raw/3.csv").unlink()
    with pytest.raises(InputError, match=r"line 5: there is no file raw/3\.csv"):
        Folder(tmp_path).load()


@pytest.mark.slow
def test_channels_are_matched_by_name_and_sessions_by_number(tmp_path, train, evaluate, refusal):
    arguments = [*cohort(tmp_path / "d", "{p}/ses-0{v}/a.csv"), "protocol=cross_session"]
    tidy = train(*arguments, "protocol.enroll_sessions=[2]")
    write_csv(tmp_path / "d/1/ses-01/a.csv", noise(0)[::-1], ["o2", "EEG CZ-REF", "T3", "FP1"])
    mixed = train(*arguments, "protocol.enroll_sessions=[2]")
    assert mixed.metrics["eer"] == tidy.metrics["eer"]
    np.testing.assert_allclose(score_column(mixed.folder), score_column(tidy.folder))
    assert "notes.txt" in mixed.console.out
    assert evaluate(mixed.folder).metrics["eer"] == tidy.metrics["eer"]
    write_csv(tmp_path / "d/1/ses-01/a.csv", noise(0)[:3], NAMES[:3])
    assert "1/ses-01/a.csv has no channel O2" in refusal(train, *arguments)


def test_copies_and_flaws_are_reported(tmp_path, train):
    arguments = [*cohort(tmp_path / "d", "{p}/{v}/a.csv"), "protocol=cross_session"]
    assert train(*arguments).metrics["leakage"] == []
    flawed = 2 * noise(3)
    flawed[0, 400:500], flawed[1, 1000:1010] = 0, 500
    write_csv(tmp_path / "d/2/2/a.csv", flawed)
    (tmp_path / "d/1/2/a.csv").unlink()
    write_edf(tmp_path / "d/1/2/b.edf", noise(0)[:, :2400], labels=NAMES)
    run = train(*arguments)
    assert run.metrics["leakage"] == [
        "1/1/a.csv and 1/2/b.edf are the same recording, filed twice."
    ]
    assert run.metrics["flawed_windows"] == {"flat": 1, "clipped": 1}
    assert "1 flat and 1 clipped" in run.console.out


def test_windows_keep_clear_of_gaps_and_follow_events(tmp_path):
    seconds = np.arange(3200) / 160 + 5 * (np.arange(3200) >= 500)
    marks = np.isin(np.arange(3200), [100, 400, 900, 901, 3100])
    write_csv(tmp_path / "a/x.csv", np.r_[noise(0), marks[None]], [*NAMES, "stim"], seconds)

    def starts(**settings):
        data = Windows(Folder(tmp_path, **settings).load())
        data.prepare_data()
        found = (data.table.start * 160).round().astype(int).tolist()
        for start, (window, _) in zip(
            found,
            data.loader(np.arange(len(found)), np.zeros(len(found))).dataset,
            strict=False,
        ):
            np.testing.assert_allclose(window, noise(0)[:, start : start + 320], atol=1e-4)
        return found

    assert starts() == [0, *range(500, 2881, 320)]
    assert starts(events="stim", event_offset=-0.25) == [60, 860]


def test_cleaning(tmp_path):
    hum = 100 * np.sin(2 * np.pi * 50 * np.arange(3200) / 160)
    write_csv(tmp_path / "a/x.csv", noise(0) + 800 + hum)

    def signal(**settings):
        return Folder(tmp_path, **settings).load()[0].signal

    assert signal(offset="keep").mean() == pytest.approx(800, abs=2)
    np.testing.assert_allclose(signal().mean(axis=1), 0, atol=1e-9)
    assert (signal(notch=50) - noise(0)).std() < 7
    assert abs(signal(highpass=1, offset="keep").mean()) < 1
    np.testing.assert_allclose(signal(reference="average").sum(axis=0), 0, atol=1e-9)
    np.testing.assert_allclose(
        signal(reference=["t3"], channels="Cz")[0], signal()[2] - signal()[1]
    )


def test_the_average_leaves_out_a_channel_that_only_some_files_have(tmp_path):
    for person in "ab":
        write_csv(tmp_path / f"{person}/x.csv", noise(0))
    write_csv(tmp_path / "c/x.csv", np.r_[noise(0), noise(1)[:1]], [*NAMES, "Pz"])
    usual, _, wider = Folder(tmp_path, reference="average").load()
    np.testing.assert_allclose(wider.signal, usual.signal)


def test_info(tmp_path, capsys):
    cohort(tmp_path, "{p}/{v}/a.csv")
    eegdl.info.main([str(tmp_path / "1/1/a.csv"), "--json", "data.unit=mV"])
    found = json.loads(capsys.readouterr().out)
    assert (found["sfreq"], found["channels"], found["n_times"]) == (160, NAMES, 3200)
    np.testing.assert_allclose(found["std_uv"], 1000 * noise(0).std(axis=1))
    with (tmp_path / "1/1/a.csv").open("a") as file:
        file.write("20.0,1,x,2,3\n20.1,1,2,3,4\n")
    with pytest.raises(SystemExit, match="2"):
        eegdl.info.main([str(tmp_path), "data.subjects=1-2"])
    assert "line 3202" in capsys.readouterr().out
    eegdl.info.main([str(tmp_path), "data.subjects=2-3"])
    assert "protocols  cross_session\n" in capsys.readouterr().out


def test_mne_objects_give_the_same_scores_as_files(tmp_path, train):
    files = train(*cohort(tmp_path / "d", "{p}/{v}/a.csv"), "protocol=cross_session")
    info = mne.create_info(NAMES, 160, "eeg")

    def visits(person):
        first, second = (1e-6 * person * noise(2 * person - 2 + n) for n in (0, 1))
        epochs = mne.EpochsArray(second.reshape(4, 10, 320).swapaxes(0, 1), info, verbose="error")
        return {"a": {"0": mne.io.RawArray(first, info, verbose="error")}, "b": {"0": epochs}}

    train_on(
        {p: visits(p) for p in (1, 2, 3)}, tmp_path / "out", ["model=mcl", "protocol=cross_session"]
    )
    np.testing.assert_allclose(
        score_column(tmp_path / "out"), score_column(files.folder), rtol=1e-4
    )


def test_eegmmidb_exported_as_csv_gives_the_same_scores(real_root, tmp_path, train):
    for each in EEGMMIDB(real_root, "1-4", [1, 2], bad_channels="keep").load():
        write_csv(tmp_path / "d" / each.subject / f"{each.run}.csv", each.signal, each.channels)
    common = ["model=logcov", "protocol=cross_run"]
    from_edf = train(*common, "data=eegmmidb", f"data.root={real_root}", "data.subjects=1-4")
    from_csv = train(*common, "data=folder", f"data.root={tmp_path / 'd'}")
    assert from_csv.metrics["leakage"] == []
    np.testing.assert_allclose(
        score_column(from_csv.folder), score_column(from_edf.folder), atol=1e-5
    )


@pytest.mark.parametrize(
    ("number", "sessions", "tasks"),
    [
        (0, ["1", "2"], ["EyesClosed_acq-pre", "EyesClosed_acq-post", "EyesOpen_acq-pre"]),
        (1, ["session1", "session2", "session3"], ["eyesclosed", "music"]),
        (2, ["0", "1", "10"], ["ltpFR2", "ltpFR"]),
    ],
)
def test_the_manuals_commands_for_openneuro(number, sessions, tasks, tmp_path, train):
    """On files that are named as the data set's are. The other tasks are not downloaded."""
    page = (ROOT / "docs/reference/public-data.md").read_text(encoding="utf-8")
    command = re.findall(r"eegdl\.train (data=folder .*)", page.replace("\\\n", ""))[number]
    for seed, (person, session, task) in enumerate(product(range(9), sessions, tasks)):
        name = (
            f"sub-{person:03}/ses-{session}/eeg/sub-{person:03}_ses-{session}_task-{task}_eeg.edf"
        )
        if task != tasks[0]:
            (tmp_path / name).symlink_to("annex")
        elif person or session == sessions[0]:
            write_edf(tmp_path / name, noise(seed, n_times=4000), 500)
            events = tmp_path / name.replace("eeg.edf", "events.tsv")
            events.write_text("onset\tduration\ttrial_type\n1\t0\tWORD\n")
        else:
            (tmp_path / name).parent.mkdir(parents=True)
    metrics = train(*shlex.split(command), f"data.root={tmp_path}", "model=mcl").metrics
    assert (metrics["n_subjects"], metrics["left_out"], metrics["same_day"]) == (8, ["000"], False)
