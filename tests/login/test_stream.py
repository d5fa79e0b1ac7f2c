from types import SimpleNamespace

import mne
import numpy as np
import pytest
from scipy.signal import resample_poly

import eegdl.login.stream
from eegdl.errors import InputError
from eegdl.login import Login
from tests.logins import eeg, rows_in


@pytest.mark.parametrize("seed", range(3))
def test_a_stream_scores_its_last_seconds_for_any_chunking(seed, login):
    signal, stream, n_seen = eeg(1), login.stream("anna", memory=6), 0
    scores = login.verify("anna", signal).scores
    edges = np.sort(np.random.default_rng(seed).integers(0, 3200, 4 ** (seed + 1)))
    for chunk in np.split(signal, edges, axis=1):
        decision, n_seen = stream.add(chunk), n_seen + chunk.shape[1]
        np.testing.assert_allclose(decision.scores, scores[: n_seen // 320][-3:], 1e-4)
        assert decision.accepted == (n_seen >= 320)


def test_raw_chunks_at_another_rate_fill_the_memory(login):
    info = mne.create_info(list(login.channels), 250.3, "eeg")
    stream = login.stream("anna")
    for chunk in np.array_split(resample_poly(eeg(1), 25, 16, axis=1), 9, axis=1):
        decision = stream.add(mne.io.RawArray(chunk / 1e6, info, verbose="error"))
    assert (decision.accepted, len(decision.scores)) == (True, 5)


def test_a_takeover_a_flaw_and_a_removal_each_end_acceptance(matcher, tmp_path):
    with Login(matcher, tmp_path / "gallery.db", refuse_replays=False) as login:
        login.enroll("anna", eeg(1, run=1))
        stream, own = login.stream("anna"), np.split(eeg(1), 10, axis=1)
        assert all(stream.add(chunk) for chunk in own)
        assert stream.add(eeg(3)[:, :1600]).cause == "no_match"
        assert stream.add(0 * own[0]).cause == "flat"
        assert len(stream.add(own[0]).scores) == 1
        assert stream.add(np.nan * own[1][:, :5]).cause == "nan"
        assert stream.add(own[1][:4]).cause == "missing_channels"
        assert not stream.add(own[1][:, :160])
        assert stream.add(own[1][:, 160:])
        login.remove("anna")
        assert stream.add(own[2]).cause == "unknown_person"
    logged = [
        row.outcome for row in rows_in(tmp_path / "gallery.db")["audit"] if row.action == "stream"
    ]
    assert logged == [
        *("accepted", "no_match", "flat", "accepted", "nan", "missing_channels", "accepted"),
        "unknown_person",
    ]


@pytest.mark.parametrize("mark", ["BAD_movement", "Comment/BAD_blink"])
def test_a_flaw_ends_acceptance_even_with_a_long_memory(mark, login):
    stream, info = login.stream("anna", memory=30), mne.create_info(login.channels, 160, "eeg")
    assert stream.add(eeg(1))
    assert stream.add(np.zeros((8, 320))).cause == "flat"
    raw = mne.io.RawArray(eeg(1) / 1e6, info, verbose="error")
    assert stream.add(raw)
    assert not stream.add(raw.set_annotations(mne.Annotations(19, 1, mark)))


def test_acceptance_and_evidence_expire_when_the_device_falls_silent(login, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(eegdl.login.stream, "time", clock)
    now, polled, fed = 0, login.stream("anna"), login.stream("anna")
    assert all([polled.add(eeg(1)), fed.add(eeg(1))])
    now = 11
    assert all([polled.decision, fed.add(eeg(1)[:, :0])])
    now = 13
    assert not any([polled.decision, fed.add(eeg(1)[:, :0])])
    assert len(fed.add(eeg(1)[:, :320]).scores) == 1


def test_a_memory_shorter_than_a_window_is_refused(login):
    with pytest.raises(InputError, match="at least 2 seconds"):
        login.stream("anna", memory=1)
