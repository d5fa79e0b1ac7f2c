import gzip
import zipfile
from itertools import permutations

import numpy as np
import pytest
from scipy.io import savemat
from scipy.signal import lfilter

from eegdl.errors import InputError
from eegdl.recordings.formats.contents import Hints, NotEEG
from eegdl.recordings.formats.file import read_file
from tests.helpers import noise, write_csv

AXES = ("epochs", "channels", "time")


def epochs_of(seed, mixed=True):
    generator = np.random.default_rng(seed)
    shape = generator.integers([4, 3, 64], [80, 40, 200])
    sources = lfilter([8], [1, -0.8], generator.normal(size=shape))
    return sources + mixed * sources[:, :1]


def read_mat(tmp_path, variables, **hints):
    savemat(tmp_path / "a.mat", {"fs": 250} | variables)
    return read_file(tmp_path / "a.mat", Hints(**hints))


@pytest.mark.parametrize("order", permutations(range(3)))
def test_the_order_of_three_axes_follows_from_the_signal(order, tmp_path):
    for seed in range(3):
        epochs = epochs_of(seed)
        found = read_mat(tmp_path, {"data": epochs.transpose(order)})
        np.testing.assert_array_equal(found.signal, np.concatenate(epochs, axis=1))
        assert len(found.bad) == len(epochs) - 1


def test_an_unclear_order_is_refused_until_it_is_named(tmp_path):
    epochs = epochs_of(0, mixed=False)
    variables = {"data": epochs.transpose(1, 2, 0)}
    with pytest.raises(InputError, match=r"data\.axes"):
        read_mat(tmp_path, variables)
    labels = [f"Ch{n}" for n in range(epochs.shape[1])]
    for found in (
        read_mat(tmp_path, variables, axes=("channels", "time", "epochs")),
        read_mat(tmp_path, variables | {"labels": labels}),
    ):
        np.testing.assert_array_equal(found.signal, np.concatenate(epochs, axis=1))


@pytest.mark.parametrize("column", [np.full(3200, 7), np.arange(3200) // 800, noise(1)[0] > 0])
@pytest.mark.parametrize("position", [0, 4])
def test_a_label_is_no_channel(column, position, tmp_path):
    found = read_mat(tmp_path, {"eeg": np.insert(noise(0), position, column, axis=0).T})
    np.testing.assert_array_equal(found.signal, noise(0))
    assert found.ignored == [f"Ch{position + 1}"]


def test_a_dead_electrode_is_no_label(tmp_path):
    assert len(read_mat(tmp_path, {"eeg": np.insert(noise(0), 2, 0, axis=0)}).channels) == 5


def test_fieldtrip_trials_of_different_lengths(tmp_path):
    trials = np.empty(3, dtype=object)
    trials[:] = np.split(noise(0), [1000, 1500], axis=1)
    labels = np.array(["Fp1", "Fp2", "O1", "O2"], dtype=object)
    found = read_mat(tmp_path, {"data": {"trial": trials, "label": labels}})
    np.testing.assert_array_equal(found.signal, noise(0))
    assert (found.channels, found.bad) == ([*labels], [(1000, 1000), (1500, 1500)])


@pytest.fixture
def table(tmp_path):
    write_csv(tmp_path / "a.csv", noise(0))
    return tmp_path / "a.csv"


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_an_archive_reads_as_its_recording(table, tmp_path):
    content = table.read_bytes()
    (tmp_path / "b.csv.gz").write_bytes(gzip.compress(content))
    others = {"README.txt": "notes", "__MACOSX/._a.csv": "x", "../outside.txt": "x"}
    for path in (tmp_path / "b.csv.gz", zipped(tmp_path / "b.zip", {"x/a.csv": content} | others)):
        np.testing.assert_array_equal(*(read_file(each, Hints()).signal for each in (path, table)))
    with pytest.raises(NotEEG, match="several recordings"):
        read_file(zipped(tmp_path / "c.zip", {"a.csv": content, "b.csv": content}), Hints())
    (tmp_path / "d.csv.gz").write_bytes(gzip.compress(content)[:500])
    with pytest.raises(InputError, match="cannot be unpacked"):
        read_file(tmp_path / "d.csv.gz", Hints())


def test_an_archive_past_the_limit_is_not_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("eegdl.recordings.formats.file.MAX_BYTES", 2**20)
    monkeypatch.setattr("shutil.copyfileobj", lambda *_: pytest.fail("it was unpacked"))
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(bytes(2**22)))
    for path in (tmp_path / "a.csv.gz", zipped(tmp_path / "a.zip", {"a.csv": bytes(2**22)})):
        with pytest.raises(InputError, match="would unpack to about 4,194,304 bytes"):
            read_file(path, Hints())
