"""Signals that are no EEG or are sent twice, and a gallery that finds its own FMR too high."""

import json
import shutil

import numpy as np
import pytest
import scipy

from eegdl.dsp.noise import structure
from eegdl.errors import InputError
from eegdl.login import Login, Refused
from eegdl.login.gallery.self_check import Comparison, Impostors, self_check
from eegdl.login.replays import fingerprint_of
from tests.helpers import SMALL_NETWORK, TINY, write_edf
from tests.logins import eeg, rows_in

SECONDS = np.arange(3200) / 160


def coloured(seed, slope, shape=(8, 3200)):
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=shape))
    signal = np.fft.irfft(spectrum / np.arange(1, spectrum.shape[-1] + 1) ** (slope / 2))
    return 15 * signal / signal.std()


def edited(run, folder, change):
    """A copy of a run, with ``change`` applied to its model's description."""
    path = shutil.copytree(run, folder) / "fold0/model.json"
    change(description := json.loads(path.read_text(encoding="utf-8")))
    path.write_text(json.dumps(description), encoding="utf-8")
    return folder


@pytest.mark.parametrize("slope", [0, 1])
def test_the_z_scores_of_noise_are_about_standard_normal(slope):
    windows = coloured(0, slope, (200, 3, 2000))[..., :500]
    scores = np.array([structure(each, 250.0, 40)[:2] for each in windows])
    np.testing.assert_allclose(scores.mean(axis=0), 0.3, atol=0.5)
    np.testing.assert_allclose(scores.std(axis=0), 1, atol=0.25)


@pytest.mark.parametrize("has_profile", [True, False])
def test_noise_and_a_headset_on_a_desk_are_refused(has_profile, matcher, tmp_path):
    run = edited(matcher, tmp_path / "run", lambda d: has_profile or d.pop("signal_profile"))
    hum = 80 * np.sin(2 * np.pi * 50.02 * SECONDS + np.arange(8)[:, None])
    same = coloured(3, 1)[:1].repeat(8, axis=0)
    with Login(run, ":memory:", threshold=-1e9) as login:
        login.enroll("anna", eeg(1, run=1))
        assert all(login.verify("anna", each) for each in np.split(eeg(2), 10, axis=1))
        for signal in (coloured(0, 0), coloured(1, 1), hum + coloured(2, 0) / 10, hum, same):
            probes = [signal, *np.split(signal, 10, axis=1)]
            assert {login.verify("anna", each).cause for each in probes} <= {"not_eeg", "clipped"}
            with pytest.raises(Refused):
                login.enroll("desk", signal)


def test_eeg_from_another_kind_of_amplifier_is_refused(login):
    filtered = scipy.signal.sosfilt(scipy.signal.butter(4, 8, "high", fs=160, output="sos"), eeg(1))
    assert login.verify("anna", 10 * filtered).cause == "other_device"


def check_of(rates, unusualness=(), threshold=None):
    scores = (np.linspace(rate - 1, rate, 201)[:-1] + 1e-3 for rate in rates)
    return self_check(
        [Comparison(0, 0.0, x.tobytes()) for x in scores], unusualness, 0.01, threshold
    )


@pytest.mark.parametrize(
    ("rates", "state", "raised_by"),
    [
        ([], "ok", 0),
        ([0.005] * 200, "ok", 0),
        ([0.06] * 45, "raised", 0.05),
        ([0.3] * 45, "raised", 0.29),
        ([0, 0, 1], "ok", 0),
        ([0.3] * 6, "stopped", 0),
        ([0.6] * 45, "stopped", 0),
    ],
)
def test_what_follows_from_the_rates_of_the_pairs(rates, state, raised_by):
    check = check_of(rates)
    assert check.state == state
    counted = [each for each in rates if each < 1]  # The other pair is one person.
    assert check.fmr == (pytest.approx(np.mean(counted), abs=0.005) if rates else None)
    assert check.raised_by == pytest.approx(raised_by, abs=0.006)


def test_a_few_collisions_are_evidence():
    check = check_of([0.7] * 4 + [0] * 24)
    assert (check.state, check.raised_by > 0.3) == ("raised", True)


def test_at_another_site_eight_users_keep_strangers_out():
    """Simulated scores, all too high for the model's threshold of 0, or 1 for ``identify``."""
    random, before, after = np.random.default_rng(0), [], []
    for _ in range(200):
        windows = random.normal(-1.2, 1, (28, 1)) + random.normal(0, 0.8, (28, 30))
        found = Impostors.of([Comparison(0, 0.0, each.tobytes()) for each in windows], 0.01)
        best = random.normal(-1.2, 1, (200, 8)).max(axis=1)
        before.append(np.mean(best >= 1))
        after.append(np.mean(best >= 1 + found.rise(8, 60, stricter_by=1)))
        assert found.rise(8, 60, 1) <= found.rise(8, 1, 1) <= found.excess
    assert np.mean(before) > 0.09 and 0.003 < np.mean(after) < 0.015


def test_unusual_enrollments_stop_a_login_unless_its_threshold_is_set_by_hand():
    states = [check_of([], each).state for each in ([1.1], [1.3], [1.1, 0.8], [1.1, 1.1])]
    assert states == ["ok", "other_device", "ok", "other_device"]
    assert check_of([0.6] * 3, [1.5] * 3, threshold=0).state == "above_target"


def test_a_gallery_stops_when_its_people_pass_for_each_other(matcher, gallery, tmp_path):
    run = edited(
        matcher, tmp_path / "run", lambda d: d.update(threshold=-1e3, stricter_thresholds=[])
    )
    with Login(run, gallery) as login:
        reports = [login.enroll_with_report(f"p{n}", eeg(n, run=1), force=True) for n in (1, 2, 3)]
        assert reports[2].matches == ("p1", "p2")
        assert (login.self_check.fmr, login.self_check.n_pairs) == (1, 3)
        assert login.verify("p1", eeg(1)).cause == login.identify(eeg(1)).cause == "untrusted"
        login.remove("p2")
        assert login.self_check.n_pairs == 1
    rows = rows_in(gallery)
    people = {row.id for row in rows["people"]}
    for table in ("comparisons", "enrollments", "fingerprints"):
        assert {row.person_id for row in rows[table]} <= people
    assert [row.other_id in people for row in rows["comparisons"]] == [True]


def test_a_raised_threshold_is_the_one_that_decides(matcher, tmp_path):
    people = range(1, 13)
    with Login(matcher, ":memory:") as login:
        scores = []
        for n in people:
            scores += [s for name in login.people for s in login.verify(name, eeg(n, run=1)).scores]
            login.enroll(str(n), eeg(n, run=1))
    low = float(np.quantile(scores, 0.92))
    with Login(
        edited(matcher, tmp_path / "run", lambda d: d.update(threshold=low)), ":memory:"
    ) as login:
        for n in people:
            login.enroll(str(n), eeg(n, run=1), force=True)
        assert login.self_check.state == "raised"
        assert login.verify("1", eeg(1)[:, :320]).threshold == login.threshold
        assert low < login.verify("2", eeg(2)).threshold <= login.threshold
        assert 0.005 < np.mean(np.array(scores) >= login.threshold) <= 0.011


def test_one_recording_under_many_names_is_no_evidence(login):
    for n in range(4):
        assert "anna" in login.enroll_with_report(f"copy{n}", eeg(1, run=1), force=True).matches
    assert login.verify("anna", eeg(1))


def test_enrollment_reports_flaws_and_an_unstable_recording(login):
    signal = np.hstack([eeg(3, run=1), eeg(4, run=1)[:, :1600]])
    signal[0, :100] = 0
    report = login.enroll_with_report("cem", signal)
    assert report.usable == pytest.approx(14 / 15)
    assert report.held_out_accepted < 0.5
    assert "held-out" in report.warnings[0]
    assert login.enroll_with_report("cem", eeg(3, run=1), replace=True).warnings == ()


def test_adding_a_recording_is_like_enrolling_on_both(login):
    first, second, probe = eeg(3, run=1), eeg(3, run=2), eeg(4)
    login.enroll("added", first)
    before = np.array(login.verify("added", probe).scores)
    login.enroll("added", second, add=True)
    login.enroll("both", [first, second], force=True)
    after, expected = (np.array(login.verify(name, probe).scores) for name in ("added", "both"))
    assert abs(after - expected).max() < 0.1 * abs(before - expected).max()
    forced = login.enroll_with_report("ben", probe, add=True, force=True)
    assert "does not match" in " ".join(forced.warnings)
    with pytest.raises(Refused, match="Nobody is enrolled"):
        login.enroll("nobody", first, add=True)


def test_replays_are_refused_unless_the_operator_allows_them(matcher, gallery):
    with Login(matcher, gallery) as login:
        login.enroll("anna", eeg(1, run=1))
        assert login.verify("anna", eeg(1, run=1)).cause == "replay"
    Login(None, gallery, refuse_replays=False).close()
    with Login(matcher, gallery) as login:
        assert login.verify("anna", eeg(1))
        assert login.verify("anna", eeg(1))
    with Login(None, gallery, refuse_replays=True) as login:
        assert login.verify("anna", eeg(1)[:, :1600])
    with Login(None, gallery) as login:
        for replay in (eeg(1, run=1)[:, 777:1097], 5 - 1.3 * eeg(1)[:, 1003:1323].round(1)):
            assert login.verify("anna", replay).cause == "replay"
        assert login.identify(eeg(1)[:, 13:]).cause == "replay"
        assert login.verify("anna", eeg(1)[:, 1600:])


def test_a_stream_is_no_replay_of_itself_until_it_loops(matcher):
    with Login(matcher, ":memory:", refuse_replays=True) as login:
        login.enroll("anna", eeg(1, run=1))
        stream, chunks = login.stream("anna", memory=6), np.split(eeg(1), 10, axis=1)
        assert all(stream.add(each) for each in chunks)
        assert stream.add(chunks[2]).cause == "replay"


@pytest.mark.parametrize(("n_chans", "sfreq", "window"), [(1, 512, 2), (4, 256, 1), (64, 128, 4)])
def test_any_window_of_a_signal_is_found_and_no_other(n_chans, sfreq, window):
    signal, other = coloured(0, 1, (2, n_chans, 40 * sfreq))
    stored = fingerprint_of([(signal, sfreq)], window, dense=False).spaced
    assert len(stored) < 40 * 40
    for start in np.random.default_rng(0).integers(0, 30 * sfreq, 20):
        cut = signal[:, start : start + window * sfreq]
        assert fingerprint_of([(cut, sfreq)], window).is_in(stored)
    assert not fingerprint_of([(other, sfreq)], window).is_in(stored)


def test_a_handful_of_real_people_is_refused_with_what_is_needed(train, tmp_path):
    for person in (1, 2, 3):
        for run in (1, 2):
            write_edf(tmp_path / f"eeg/p{person}/{run}.edf", eeg(person, run)[:4])
    run = train("model=logcov", "data=folder", f"data.root={tmp_path}/eeg", "protocol=cross_run")
    with pytest.raises(
        InputError, match=r"only 3 people.\nTrain model=brainprint with protocol=unseen"
    ):
        Login(run.folder, ":memory:")


def test_the_shell_shows_what_to_expect_and_what_the_gallery_finds(shell, matcher):
    metrics = json.loads((matcher / "metrics.json").read_text(encoding="utf-8"))
    expected = f"FMR of {100 * metrics['fmr']:.2f} % and an FNMR of {100 * metrics['fnmr']:.1f} %"
    assert expected in shell(f"init {matcher} --refuse-replays").out
    for name, person, run in (("a1", 1, 1), ("a2", 1, 2), ("b1", 2, 1)):
        np.save(f"{name}.npy", eeg(person, run))
    for line in ("enroll anna a1.npy", "enroll ben b1.npy", "enroll anna a2.npy --add"):
        assert "100 % of the recording was usable" in shell(line).err
    assert json.loads(shell("verify anna a2.npy --json").out)["cause"] == "replay"
    shell("token verify --label door")
    assert shell("unlock anna").status == shell("unlock --token 1").status == 0
    assert shell("unlock nobody").status == shell("unlock --token 9").status == 2
    listed = shell("list").out
    assert all(x in listed for x in ("FMR is 0 % over 1 pair", "Replays are refused", " door"))


def test_init_promises_no_rate_for_a_classifier(shell, trained):
    run = trained(*SMALL_NETWORK, *TINY, "protocol=cross_run")
    done = shell(f"init {run}")
    assert (done.status, "--threshold" in done.err) == (2, True)
    assert "do not hold for strangers" in shell(f"init {run} --threshold 3").out
