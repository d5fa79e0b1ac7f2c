"""On PhysioNet's recordings. Skipped unless EEGMMIDB_ROOT is set."""

import pytest

from eegdl.datamodules import CubeCodes
from eegdl.recordings import EEGMMIDB
from tests.helpers import SMALL_NETWORK


@pytest.mark.parametrize(("run", "rank1", "eer"), [(1, 0.994, 0.0629), (2, 0.988, 0.1040)])
def test_mcl_reproduces_yahyaei2022(run, rank1, eer, train, real_root):
    arguments = ["experiment=yahyaei2022", f"data.root={real_root}", f"data.runs=[{run}]"]
    metrics = train(*arguments, "model=mcl").metrics
    assert (metrics["n_genuine"], metrics["n_impostor"]) == (6 * 109, 6 * 109 * 108)
    assert metrics["rank1"] == pytest.approx(rank1, abs=0.002)
    assert metrics["eer"] == pytest.approx(eer, abs=0.002)
    assert (metrics["leakage"], metrics["simulated"]) == ([], False)


def test_a_subject_has_5056_cube_codes_of_320_by_36(real_root):
    data = CubeCodes(EEGMMIDB(real_root, subjects=[1, 2], runs="3-14").load())
    assert (len(data.table), data.sample_shape) == (2 * 5056, (320, 36))


def test_esener2023_runs_and_its_leak_is_named(train, real_root):
    narrowed = [f"data.root={real_root}", "data.subjects=1-2", "data.channels=[Fp1,Cz,Oz]"]
    metrics = train(
        "experiment=esener2023", *narrowed, *SMALL_NETWORK, "protocol.folds=[0]"
    ).metrics
    assert (metrics["n_samples"], metrics["sample_shape"]) == (2 * 79 * 3, [320, 36])
    assert "other channels of the same window" in metrics["leakage"][0]


def test_subject_88_needs_resampling(train, refusal, real_root, tmp_path):
    for name in ("S001R01.edf", "S001R10.edf", "S088R01.edf", "S088R10.edf"):
        (tmp_path / name).symlink_to(next(real_root.rglob(name)))
    arguments = ["model=mcl", "data=eegmmidb", f"data.root={tmp_path}", "data.runs=[1,10]"]
    assert "S088R10.edf is sampled at 128 Hz" in refusal(train, *arguments)
    assert train(*arguments, "data.sfreq=160").metrics["rank1"] > 0.9
