"""What every source can do."""

import shlex

import numpy as np
import pytest
import scipy

from eegdl.cli.configs import parse_overrides
from eegdl.errors import InputError
from eegdl.login import Login
from eegdl.recordings import EEGMMIDB, Folder, Simulated
from eegdl.settings.selections import as_setting, select_names
from tests.helpers import noise, scores_of, write_csv, write_edf
from tests.logins import eeg


@pytest.fixture(params=[EEGMMIDB, Folder, Simulated])
def source(request, edf_root):
    place = {"duration": 20, "n_sessions": 1} if request.param is Simulated else {"root": edf_root}
    return lambda **settings: request.param(subjects="1-3", runs=1, **place, **settings)


def test_people_are_excluded(source):
    assert [each.subject for each in source(exclude=2).load()] == ["1", "3"]
    assert len(source(exclude=[]).load()) == 3
    for wrong, message in (("anna", "data.exclude asks for anna"), ("1-3", "leaves nobody")):
        with pytest.raises(InputError, match=message):
            source(exclude=wrong).load()


def test_cleaning_sees_only_the_cropped_stretch(source):
    whole = source().load()[0].signal
    cleaned = source(crop=(2, 10), highpass=1, reference="average").load()[0]
    sos = scipy.signal.butter(2, 1, "highpass", fs=160, output="sos")
    expected = scipy.signal.sosfiltfilt(sos, whole[:, 320:1600], padlen=160)
    np.testing.assert_allclose(cleaned.signal[:, 320:], expected - expected.mean(axis=0), atol=1e-9)
    assert cleaned.fingerprint != source(crop=(2, 10)).load()[0].fingerprint


def test_a_login_cleans_as_its_run_did(edf_root, train):
    for path in edf_root.rglob("*.edf"):  # A login refuses noise.
        write_edf(path, eeg(int(path.stem[3]), int(path.stem[-1]))[:4])
    data = ["data=eegmmidb", f"data.root={edf_root}", "data.notch=20", "data.reference=average"]
    run = train(
        *data, "model=mcl", "scorer=euclidean", "protocol=cross_run", "protocol.development=0"
    )
    with Login(run.folder, ":memory:", threshold=0) as login:
        login.enroll("1", edf_root / "S001/S001R01.edf")
        scores = login.verify("1", edf_root / "S002/S002R02.edf").scores
    np.testing.assert_allclose(scores, scores_of(run.folder, "2", "1"), rtol=1e-5)


def test_an_excluded_file_is_not_read(tmp_path):
    for name in ("a/1/x.csv", "a/2/x.csv", "b/1/x.csv", "c/1/x.csv"):
        write_csv(tmp_path / name, noise(0))
    with (tmp_path / "a/2/x.csv").open("a") as file:
        file.write("20.0,1,x,2,3\n20.1,1,2,3,4\n")
    kept = Folder(tmp_path, exclude=["a/2/*", "c"]).load()
    assert [each.name for each in kept] == ["a/1/x.csv", "b/1/x.csv"]
    with pytest.raises(InputError, match=r"names y\.csv, and there is no such file"):
        Folder(tmp_path, exclude="y.csv").load()


@pytest.mark.parametrize(
    "names",
    [
        ["3", "7", "8", "9", "11", "12"],
        ["007", "008", "009"],
        ["Zoë O'Neil", "null", "1e3", "a,b", "$x"],
    ],
)
def test_a_proposed_setting_can_be_pasted(names):
    (argument,) = shlex.split(as_setting("data.exclude", names))
    selection = parse_overrides([argument])["data.exclude"]
    assert select_names(selection, ["10", "7b", *names], "data.exclude") == names
