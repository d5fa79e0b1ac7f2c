from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import resample_poly

from eegdl.recordings import Folder
from eegdl.upgrade import upgrade_settings
from tests.helpers import noise, recording_of, write_csv

RATES = [(256, 100), (500, 160), (256, 250), (128, 160), (2048, 64)]


def tones(sfreq, frequencies, seconds=8):
    times = np.arange(round(seconds * sfreq)) / sfreq
    return 100 * np.sin(2 * np.pi * np.array(frequencies)[:, None] * times + 1)


@pytest.mark.parametrize(("old", "new"), RATES)
def test_tones_keep_their_phase_between_gaps(old, new):
    frequencies, gaps = [1.3, 11, 0.35 * min(old, new)], (311 / old, 1 - 1 / old + 5)
    recording = recording_of(4000 + tones(old, frequencies), sfreq=old)
    found = replace(recording, bad=tuple((at, at) for at in gaps)).resample(new).signal
    times = np.arange(8 * new) / new
    is_inner = abs(times[:, None] - [0, *gaps, 8]).min(axis=1) > 30 / min(old, new)
    expected = 4000 + tones(new, frequencies)
    np.testing.assert_allclose(found[:, is_inner], expected[:, is_inner], atol=1)


@pytest.mark.parametrize(("old", "new"), [each for each in RATES if each[1] < each[0]])
def test_a_tone_just_above_the_new_nyquist_frequency_is_removed(old, new):
    found = recording_of(tones(old, [0.505 * new]), sfreq=old).resample(new).signal
    assert abs(found[:, 90:-90]).max() < 0.2


@pytest.mark.parametrize("seed", range(10))
def test_nothing_of_a_bad_span_reaches_the_rest(seed):
    generator = np.random.default_rng(seed)
    (old, new), signal = RATES[seed % 5], noise(seed, 2, 3000 + seed)
    start = generator.integers(0, 2000)
    stop = start + generator.integers(1, 1000)
    spoiled = signal.copy()
    spoiled[:, start:stop] += 20_000
    clean, found = (
        replace(recording_of(each, sfreq=old), bad=((start / old, stop / old),)).resample(new)
        for each in (signal, spoiled)
    )
    good = np.delete(np.arange(found.n_times), slice(*found.bad_samples[0]))
    np.testing.assert_array_equal(found.signal[:, good], clean.signal[:, good])
    assert found.signal.shape == (2, found.n_times)


def test_an_older_model_keeps_its_filter(tmp_path):
    write_csv(tmp_path / "anna/a.csv", signal := noise(0))
    stored = upgrade_settings({"_target_": "eegdl.recordings.Folder", "sfreq": 100})
    (found,) = Folder(tmp_path, sfreq=100, resampling=stored["resampling"]).load()
    np.testing.assert_allclose(
        found.signal, resample_poly(signal, 5, 8, 1, padtype="mean"), atol=1e-5
    )
