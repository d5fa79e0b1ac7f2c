import mne
import numpy as np
import pytest
import scipy

from eegdl.recordings import EEGMAT, EEGMMIDB, Muse
from eegdl.recordings.origin import shared_signal
from tests.helpers import noise, recording_of


def filtered(signal, band, apply):
    return apply(scipy.signal.butter(4, band, "bandpass", fs=160, output="sos"), signal)


COPIES = {
    "shifted": lambda x: (x[:, 173:], 160),
    "resampled": lambda x: (mne.filter.resample(x, up=1.6, verbose="error"), 256),
    "re-referenced, in volts": lambda x: ((x.mean(axis=0) - x) * 1e-6, 160),
    "filtered": lambda x: (filtered(x, (8, 30), scipy.signal.sosfiltfilt), 160),
    "filtered causally": lambda x: (filtered(x, (1, 40), scipy.signal.sosfilt), 160),
    "partly copied": lambda x: (np.c_[noise(77), x[:, 500:2100], noise(78)], 160),
}


def pairs_in(recordings):
    return [(each.first.subject, each.second.subject) for each in shared_signal(recordings)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("change", COPIES)
def test_a_changed_copy_is_found(change, seed):
    signals = [noise(10 * seed + n, n_times=6400) for n in range(3)]
    copy, sfreq = COPIES[change](signals[1])
    recordings = [recording_of(each, str(n)) for n, each in enumerate(signals)]
    assert pairs_in([*recordings, recording_of(copy, "copy", sfreq=sfreq)]) == [("1", "copy")]


@pytest.mark.parametrize("lines", [(50, 60), (10, 16.7, 20), (8, 16, 24), ()])
def test_common_hum_rhythms_spikes_and_silence_are_no_copies(lines):
    times = np.arange(6400) / 160
    spikes = 3000 * (np.arange(6400) % 800 == 0)
    common = sum(300 * np.sin(2 * np.pi * f * times) for f in lines) if lines else spikes
    signals = [noise(n, n_times=6400) + np.outer([1, -1, 2, 0], common) for n in range(8)]
    signals += [np.zeros((4, 6400))] * 2
    assert pairs_in([recording_of(each, str(n)) for n, each in enumerate(signals)]) == []


@pytest.mark.slow
def test_the_real_cohorts_raise_no_alarm(real_root, real_cohorts):
    for source in (EEGMMIDB(real_root, runs=[1, 2]), EEGMAT(real_cohorts), Muse(real_cohorts)):
        recordings = source.load()
        last = recordings[-1]
        copy = recording_of(last.signal[:, 1000:], "copy", sfreq=last.sfreq)
        assert pairs_in([*recordings, copy]) == [(last.subject, "copy")]
