import os
import pickle

import numpy as np
import pytest
import torch

from eegdl.datamodules import Windows, samples
from eegdl.errors import InputError
from tests.helpers import RESUMABLE, NoisyClassifier, recording_of, score_column

CPU = torch.device("cpu")
SIGNALS = np.random.default_rng(0).normal(0, 20, size=(9, 2, 1000)).astype("<f4")


def windows_of(overlap=0.0, num_workers=None):
    recordings = [recording_of(each, str(n), sfreq=100) for n, each in enumerate(SIGNALS)]
    data = Windows(recordings, window=2, overlap=overlap, num_workers=num_workers)
    data.prepare_data()
    return data


@pytest.mark.parametrize("overlap", [0, 0.75])
@pytest.mark.parametrize(("limit", "n_threads"), [(2**30, 0), (0, 0), (0, 3)])
def test_a_crop_is_that_part_of_the_signal_wherever_it_lives(
    overlap, limit, n_threads, monkeypatch
):
    monkeypatch.setattr(samples, "_MAX_BYTES", limit)
    data, generator = windows_of(overlap, n_threads), np.random.default_rng(1)
    rows = np.flatnonzero(generator.random(len(data.table)) < 0.7)
    drawn = generator.integers(len(rows) * data.hop, size=101)
    options = {"sampler": drawn.tolist(), "batch_size": 8}
    batches = [*data.training_loader(rows, torch.from_numpy(rows), CPU, True, **options)]
    assert data.samples.is_on(CPU) == bool(limit)
    chosen, shifts = rows[drawn // data.hop], drawn % data.hop
    assert torch.cat([each.subject for each in batches]).tolist() == chosen.tolist()
    table, crops = data.table, torch.cat([each.signal for each in batches])
    for row, shift, crop in zip(chosen, shifts, crops, strict=True):
        may_shift = row + 1 in rows and table.group[row + 1] == table.group[row]
        start = round(table.start[row] * 100) + shift * may_shift
        np.testing.assert_array_equal(crop, SIGNALS[table.group[row], :, start : start + 200])


def test_any_rows_in_any_order_with_few_open_files(monkeypatch):
    monkeypatch.setattr(samples, "_MAX_MAPPED", 3)
    data, expected = windows_of(), SIGNALS.reshape(9, 2, 5, 200).swapaxes(1, 2).reshape(45, 2, 200)
    n_before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    for rows in (np.arange(45), np.r_[4, 5, 5, 0, 44], np.random.default_rng(0).permutation(45)):
        np.testing.assert_array_equal(data.samples.read(rows), expected[rows])
        assert len(os.listdir("/dev/fd")) <= n_before + 3  # noqa: PTH208
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(data.samples)).read(rows), expected[rows]
    )


def test_a_file_that_was_cut_short_is_not_read_as_garbage():
    data = windows_of()
    os.truncate(data.samples.paths[0], 1000)
    with pytest.raises(InputError, match="cut short"):
        data.samples.read(np.arange(3))
    data.prepare_data()
    np.testing.assert_array_equal(data.samples.read(np.arange(1))[0], SIGNALS[0, :, :200])


@pytest.mark.slow
def test_a_streamed_run_resumes_as_one_in_memory(train, tmp_path, monkeypatch):
    def stop_in_last_epoch(self):
        if self.current_epoch == 2 and not os.environ.get("RESUMED"):
            raise KeyError

    expected = score_column(train(*RESUMABLE, "protocol.folds=[0]").folder)
    monkeypatch.setattr(samples, "_MAX_BYTES", 0)
    monkeypatch.setattr(NoisyClassifier, "on_train_epoch_start", stop_in_last_epoch)
    settings = [*RESUMABLE, "protocol.folds=[0]", "input.num_workers=1"]
    with pytest.raises(KeyError):
        train(*settings, folder=tmp_path / "broken")
    monkeypatch.setenv("RESUMED", "1")
    resumed = train(*settings, folder=tmp_path / "broken")
    np.testing.assert_array_equal(score_column(resumed.folder), expected)
