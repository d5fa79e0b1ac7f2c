"""Folders that are not people, and users' tables as spreadsheets save them."""

import csv
import json
import os
import re
import shlex
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

from eegdl.cli.configs import parse_overrides
from eegdl.errors import InputError
from eegdl.info import main as info
from eegdl.recordings import Folder
from eegdl.recordings.formats.dates import in_text
from tests.helpers import noise, write_csv
from tests.recordings.formats.writers import write_edf


def write_all(root, names):
    for seed, name in enumerate(names):
        write_csv(root / f"{name}.csv", noise(seed, n_times=320))
    return root


def people_in(root, **settings):
    return sorted({each.subject for each in Folder(root, **settings).load()})


def settings_of(words):
    return {key.removeprefix("data."): value for key, value in parse_overrides(words).items()}


@pytest.mark.parametrize(
    ("form", "tops", "people"),
    [
        ("{top}/p10{n}/a", ["music", "silence"], ["101", "102", "103"]),
        ("{top}/Participant {n}/day1/a", ["music", "silence"], ["1", "2", "3"]),
        ("{top}/raw/Subject{n}_x_2024-03-01", ["counting", "rest"], ["1", "2", "3"]),
        ("{top}/rec_sub-0{n}", ["week1", "week2"], ["01", "02", "03"]),
        ("{top}/raw/Subject{n}", ["rest", "task"], ["1", "2", "3"]),
        ("{top}/sub{n}/a", ["S1", "S2"], ["1", "2", "3"]),
        ("{top}/sub{n}/a", ["old", "young"], ["1", "2", "3"]),
        ("{top}/{n}", ["anna", "ben", "old"], ["anna", "ben"]),
        ("{top}/{n}", ["S01", "S02", "S03", "pilots"], ["S01", "S02", "S03"]),
        ("{top}/p{n}/a", ["before", "after", "backup 2024"], ["p1", "p2", "p3"]),
    ],
)
def test_folders_that_are_no_people_are_refused_with_a_fix(form, tops, people, tmp_path):
    write_all(tmp_path, [form.format(top=top, n=n) for top in tops for n in (1, 2, 3)])
    with pytest.raises(InputError, match=r"more like people|not look like a person") as refusal:
        Folder(tmp_path).load()
    fix = re.search(r"'data\..*?'", str(refusal.value))[0]
    assert people_in(tmp_path, **settings_of(shlex.split(fix))) == people


@pytest.mark.parametrize(
    ("form", "tops", "people"),
    [
        ("{top}/p10{n}/a", ["before", "after"], ["p101", "p102", "p103"]),
        ("{top}/x{n}/a", ["2024-03-01", "2024-03-08"], ["x1", "x2", "x3"]),
        ("{top}/x{n}/a", ["pre", "post", "washout"], ["x1", "x2", "x3"]),
        ("{top}/s{n}/a", ["anna", "ben"], ["anna", "ben"]),
        ("{top}/P300_{n}", ["anna", "ben"], ["anna", "ben"]),
        ("{top}/{n}", ["old_01", "young_01"], ["old_01", "young_01"]),
        ("{top}/p0{n}", ["S01", "S02"], ["S01", "S02"]),
    ],
)
def test_ordinary_folders_are_read(form, tops, people, tmp_path):
    write_all(tmp_path, [form.format(top=top, n=n) for top in tops for n in (1, 2, 3)])
    assert people_in(tmp_path) == people


def test_a_pattern_overrules_the_doubt(tmp_path):
    write_all(tmp_path, ["anna/a", "anna/b", "Old/a"])
    with pytest.raises(InputError, match=r"data\.pattern=\{subject\}/\{run\}"):
        Folder(tmp_path).load()
    assert people_in(tmp_path, pattern="{subject}/{run}") == ["Old", "anna"]


def test_files_that_only_a_star_tells_apart_are_runs(tmp_path):
    write_all(tmp_path, ["Subject1_x_10", "Subject1_x_9", "Subject2_2024_03"])
    found = Folder(tmp_path, pattern="Subject{subject}_*").load()
    assert [(each.subject, each.run, each.name[9:-4]) for each in found] == [
        ("1", "1", "x_9"),
        ("1", "2", "x_10"),
        ("2", "1", "2024_03"),
    ]


def test_the_first_s_is_the_subject(tmp_path):
    write_all(tmp_path, [f"s{person}_s{day}" for person in (1, 2) for day in (1, 2, 3)])
    with pytest.raises(InputError, match=r"s\{subject\}_s\{session\}"):
        Folder(tmp_path).load()


@pytest.mark.parametrize(("name", "fix"), [("a.xlsx", "sheet as CSV"), ("a.h5", "as EDF, as CSV")])
def test_a_folder_of_another_format_gets_a_fix(name, fix, tmp_path):
    (tmp_path / "anna").mkdir()
    (tmp_path / "anna" / name).write_bytes(b"PK")
    with pytest.raises(InputError, match=fix):
        Folder(tmp_path).load()


EVENTS = "onset\tduration\ttrial_type\n1.5\tn/a\ttarget\n4.5\t1.25\tBAD_move\n7\t0\ttarget\n"


def with_events(root, text, encoding="utf-8"):
    write_edf(root / "sub-01_task-a_eeg.edf", [("Cz", noise(0)[0, :1280].astype(int), 128)])
    (root / "sub-01_task-a_events.tsv").write_text(text, encoding)
    return Folder(root, events="target").load()[0]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (EVENTS.replace("onset", "Onset (s)").replace("trial_type", "Trial Type"), "utf-16"),
        (EVENTS.replace("\t", ", "), "utf-8-sig"),
        (EVENTS.replace("\t", ";").replace(".", ","), "cp1252"),
        ("Events of day 1\n\n" + EVENTS.replace("\n", " \r\n\t\t\r\n"), "utf-8"),
        (EVENTS + EVENTS.splitlines()[0], "utf-8"),
        (EVENTS.replace("\t", " ").replace("n/a", "NaN"), "utf-8"),
        (EVENTS.replace("\n", "\t1\n").replace("type\t1", "type\ttrial_type_id"), "utf-8"),
    ],
)
def test_events_read_alike_however_they_are_saved(text, encoding, tmp_path):
    found = with_events(tmp_path, text, encoding)
    assert (found.events, found.bad) == ((1.5, 7.0), ((4.5, 5.75),))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (EVENTS.replace("4.5", "soon"), "events.tsv, line 3: 'soon'"),
        (EVENTS.replace("onset", "start"), "events.tsv has no column onset"),
        (EVENTS.replace("\t", ",").replace(".", ","), "events.tsv, line 2: it has more cells"),
    ],
)
def test_a_fault_in_the_events_names_their_file(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        with_events(tmp_path, text)


def with_manifest(root, column, first, second):
    write_all(root, ["a", "b"])
    (root / "manifest.csv").write_text(f"path;subject;{column}\na.csv;x;{first}\nb.csv;x;{second}")
    return Folder(root).load()


@pytest.mark.parametrize(
    "cells",
    ["04/03/2024|21/03/2024", "3/4/24|3/21/24", "4 Mar 2024|21-Mar-24", "March 4th, 2024|45372"],
)
def test_a_manifests_dates(cells, tmp_path):
    found = with_manifest(tmp_path, "date", *cells.split("|"))
    assert [each.start_time for each in found] == [datetime(2024, 3, 4), datetime(2024, 3, 21)]


def test_what_may_be_no_date_is_none(tmp_path):
    names = ["rec_10.11.20", "julia_01_02", "marker_1_2020", "Fri Mar 01 10:15:30 2024"]
    assert [*map(in_text, names)] == [None] * 4
    found = with_manifest(tmp_path, "date;time", "2024-03-01;10.15.30", "2024-03-02;")
    assert found[0].start_time == datetime(2024, 3, 1, 10, 15, 30)
    found = with_manifest(tmp_path, "date", "24/03/01", "24/03/08")
    assert [each.start_time for each in found] == [None, None]


def test_a_missing_session_is_no_name(tmp_path):
    assert [each.session for each in with_manifest(tmp_path, "session", "n/a", "NA")] == ["1", "1"]
    with pytest.raises(InputError, match="line 3: the session is missing"):
        with_manifest(tmp_path, "session", "1", "n/a")


@pytest.mark.parametrize("name", ["", "anna/a.csv"])
def test_info_shows_the_chosen_channels(name, tmp_path, capsys):
    path = str(write_all(tmp_path, ["anna/a"]) / name)
    info([path, "--json", "data.channels=[o2,t3]"])
    assert json.loads(capsys.readouterr().out)["channels"] == ["O2", "T7"]
    with pytest.raises(SystemExit):
        info([path, "data.channels=[Pz]"])
    assert "has no channel Pz" in capsys.readouterr().err


REFUSED = {
    "task_folders_on_top": "Subject{subject}_*",
    "same_prefix_twice": "s{subject}_s{session}",
    "people_in_nested_cells.mat": "nested cells",
    "neurosky_second_per_row.csv": "one sample in each row",
    "daisy_rows_of_two_widths.txt": "two widths",
    "table.h5": "as CSV",
}


def test_the_third_set_of_collected_files(tmp_path):
    if not (root := Path(os.environ.get("EEGDL_FORMATS", "none")).parent / "hard_files_3").is_dir():
        pytest.skip("set EEGDL_FORMATS to the folder of device exports, beside hard_files_3/")
    with (root / "expected.tsv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["right_sfreq"]]
    for number, row in enumerate(rows):
        if (path := (root / row["file"]).resolve()).is_file():
            (tmp_path / f"{number}/anna").mkdir(parents=True)
            (tmp_path / f"{number}/anna/{path.name}").symlink_to(path)
            path = tmp_path / str(number)
        source = Folder(path, **settings_of(row["settings"].split()))
        cause = (
            "24 columns"
            if "name all 24" in row["also_right_or_cause"]
            else REFUSED.get(row["file"])
        )
        if cause and "pattern" not in row["settings"]:
            with pytest.raises(InputError, match=re.escape(cause)):
                source.load()
            continue
        (found, *_) = source.load()
        assert (found.sfreq, found.n_times) == (
            float(row["right_sfreq"]),
            int(row["right_n_times"]),
        )
        assert ",".join(found.channels) == row["right_channels"]
        bad = [n for start, stop in found.bad_samples for n in range(start, stop)]
        size = np.median(np.delete(found.signal, bad, axis=1).std(axis=1))
        assert size == pytest.approx(float(row["right_median_std_uv"]), abs=2), row["file"]
        assert bool(found.bad) == bool(
            re.match("events|bad_span|.*_(held|inter|cyton)", row["file"])
        )
