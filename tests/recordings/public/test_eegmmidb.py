import shutil
import socket

import numpy as np
import pytest

from eegdl.errors import InputError
from eegdl.recordings import EEGMMIDB
from tests.helpers import noise, write_edf
from tests.mirrors import serving

URL_PATH = "files/eegmmidb/1.0.0"


@pytest.mark.parametrize("folder", [".", "S007", f"MNE-eegbci-data/{URL_PATH}/S007"])
def test_files_are_found_in_any_layout_and_read_in_microvolts(tmp_path, folder):
    write_edf(tmp_path / folder / "S007R02.edf", noise(0))
    for other in ("S007R02.edf.event", "._S007R02.edf", "notes.txt"):
        (tmp_path / folder / other).write_text("not EEG")
    (tmp_path / "loop").symlink_to(tmp_path)
    (recording,) = EEGMMIDB(tmp_path, runs=2).load()
    assert (recording.subject, recording.run, recording.sfreq) == ("7", "2", 160)
    assert recording.channels == ("FC5", "C5", "Fpz", "Oz")
    np.testing.assert_allclose(recording.signal, noise(0).round(), atol=1e-9)


def test_channels_are_picked_by_name_in_the_order_asked_for(edf_root):
    whole, picked = (
        EEGMMIDB(edf_root, 1, 1, channels).load()[0] for channels in (None, ["OZ", "fc5."])
    )
    assert picked.channels == ("Oz", "FC5")
    np.testing.assert_array_equal(picked.signal, whole.signal[[3, 0]])


def test_resampling_keeps_a_rhythm(tmp_path):
    def rhythm(sfreq):
        return np.tile(1000 * np.sin(2 * np.pi * 10 * np.arange(5 * sfreq) / sfreq), (4, 1))

    write_edf(tmp_path / "S001R01.edf", rhythm(128), sfreq=128)
    (recording,) = EEGMMIDB(tmp_path, runs=1, sfreq=160).load()
    assert recording.signal.shape == (4, recording.n_times) == (4, 800)
    np.testing.assert_allclose(recording.signal[:, 40:-40], rhythm(160)[:, 40:-40], atol=5)


@pytest.mark.parametrize("size", [0, 100, 700, 1280, 20_000, -1])
def test_a_truncated_file_is_refused(edf_root, size):
    path = edf_root / "S002/S002R01.edf"
    path.write_bytes(path.read_bytes()[:size])
    with pytest.raises(InputError, match=r"S002R01\.edf is truncated"):
        EEGMMIDB(edf_root, runs=1).load()


def test_a_file_that_is_not_edf_is_refused(edf_root):
    (edf_root / "S002/S002R01.edf").write_text("<html>Not found</html>" * 50)
    with pytest.raises(InputError, match=r"S002R01\.edf is not a readable EDF"):
        EEGMMIDB(edf_root, runs=1).load()


def test_no_network_is_explained(mne_data):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{not_listening.getsockname()[1]}/{URL_PATH}/"
        with pytest.raises(InputError, match=r"(?s)Could not download S001R01\.edf.*data\.root"):
            EEGMMIDB(subjects=1, runs=1, url=url).load()


def test_a_download_with_the_wrong_checksum_is_not_kept(tmp_path, mne_data, edf_root):
    with serving(edf_root, URL_PATH) as (url, _), pytest.raises(InputError, match="SHA256"):
        EEGMMIDB(subjects=1, runs=1, url=url).load()
    assert not list(mne_data.rglob("*.edf"))


def test_only_missing_real_files_are_downloaded(tmp_path, mne_data, real_root):
    (mirror := tmp_path / "mirror/S002").mkdir(parents=True)
    for name in ("S002R01.edf", "S002R02.edf"):
        shutil.copy(next(real_root.rglob(name)), mirror)
    with serving(mirror.parent, URL_PATH) as (url, requested):
        EEGMMIDB(subjects=2, runs=2, url=url).load()
        recordings = EEGMMIDB(subjects=2, runs=[1, 2], url=url).load()
    assert requested == ["S002R02.edf", "S002R01.edf"]
    assert recordings[0].signal.shape == (64, 9760)


def test_an_address_that_mne_refuses_is_not_blamed_on_the_network(mne_data):
    with pytest.raises(InputError, match=r"(?s)^data\.url=.*ends in /files/eegmmidb/1\.0\.0/"):
        EEGMMIDB(subjects=1, runs=1, url="http://127.0.0.1:1/mirror/").load()


def test_the_resting_runs_are_loaded_by_default(edf_root):
    assert {each.run for each in EEGMMIDB(root=edf_root).load()} == {"1", "2"}
