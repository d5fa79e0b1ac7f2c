import json
from dataclasses import replace

import numpy as np
import pytest

from eegdl.login import Login, Refused
from eegdl.login.gallery.self_check import Comparison, self_check
from eegdl.recordings import Simulated
from eegdl.runs.saved_model import load_model
from tests.logins import UNSEEN_SUBJECTS, eeg, rows_in


def test_a_strangers_addition_changes_nothing(matcher, shell):
    with Login(matcher) as login:
        login.enroll("anna", eeg(1, run=1))
    np.save("stranger.npy", eeg(3, run=1))
    before, done = rows_in("gallery.db"), shell("enroll anna stranger.npy --add")
    assert (done.status, "--force" in done.err) == (2, True)
    assert rows_in("gallery.db") == before
    assert shell("enroll anna stranger.npy --add --force").status == 0


@pytest.mark.parametrize("stranger", [2, 3, 4])
def test_a_forced_long_addition_does_not_lock_out_a_short_enrollment(stranger, login):
    login.enroll("anna", eeg(1, run=1)[:, :1600], replace=True)
    before = login.verify("anna", eeg(1))
    long = Simulated(stranger, 1, n_sessions=1, duration=60).load()[0].signal
    login.enroll("anna", long, add=True, force=True)
    assert before and login.verify("anna", eeg(1)).scores == pytest.approx(before.scores)
    assert login.identify(eeg(1)).person == "anna"
    assert login.verify("anna", eeg(stranger))
    login.enroll("anna", eeg(1, run=3), add=True)
    assert login.verify("anna", eeg(1)) and login.verify("anna", eeg(stranger))


@pytest.mark.parametrize("run", [1, 3], ids=["the same recording", "another"])
def test_one_person_gets_no_second_name(run, matcher, shell):
    with Login(matcher) as login:
        login.enroll("anna", eeg(1, run=1))
    np.save("again.npy", eeg(1, run))
    before, done = rows_in("gallery.db"), shell("enroll ann again.npy --json")
    assert (done.status, json.loads(done.out)["cause"]) == (2, "duplicate")
    assert "--force" in done.err and rows_in("gallery.db") == before
    assert shell("enroll anna again.npy --replace").status == 0
    assert shell("enroll ann again.npy --force").status == 0


def test_whoever_verifies_as_one_of_several_people_gets_no_second_name(matcher, tmp_path):
    with Login(matcher, ":memory:") as login:
        login.enroll("anna", eeg(1, run=1))
        score = login.verify("anna", eeg(1, run=3)).score
    saved = load_model(matcher / "fold0")
    strict = replace(saved, threshold=score - 0.1, stricter_thresholds=[score + 100])
    strict.save(tmp_path / "strict")
    with Login(tmp_path / "strict", ":memory:") as login:
        login.enroll("anna", eeg(1, run=1))
        login.enroll("ben", eeg(2, run=1), force=True)
        assert not login.identify(eeg(1, run=3))
        with pytest.raises(Refused) as refusal:
            login.enroll("ann", eeg(1, run=3))
    assert refusal.value.cause == "duplicate"


def test_one_person_forced_under_three_names_is_named_and_stops_nobody(login):
    login.enroll("cara", eeg(3, run=1))
    threshold = login.threshold
    for run, name in ((3, "ann"), (4, "annie")):
        login.enroll(name, eeg(1, run), force=True)
    check = login.self_check
    assert check.collisions == (("anna", "ann"), ("anna", "annie"), ("ann", "annie"))
    assert (check.state, login.threshold) == ("ok", threshold)
    assert "anna with ann" in check.alarms[0] and "ann" not in check.summary
    assert login.verify("ben", eeg(2))
    login.remove("ann")
    assert login.self_check.collisions == (("anna", "annie"),)


def long_eeg(person, seconds):
    return Simulated(person, 5, n_sessions=1, duration=seconds).load()[0].signal


@pytest.mark.parametrize("join", [list, np.hstack], ids=["two files", "one file"])
def test_every_part_of_an_addition_must_match(join, login):
    visit = join([long_eeg(1, 200), long_eeg(3, 40)])
    assert login.verify("anna", visit)
    with pytest.raises(Refused, match="A part of the recording does not match"):
        login.enroll("anna", visit, add=True)


def test_a_strangers_windows_among_the_owners_do_not_reach_the_template(login):
    own, other = (np.split(long_eeg(person, 60), 30, axis=1) for person in (1, 3))
    mixed = [other[n] if n % 5 == 2 else own[n] for n in range(30)]
    scores = []
    for visit in (mixed, [own[n] for n in range(30) if n % 5 != 2]):
        login.enroll("anna", eeg(1, run=1), replace=True)
        login.enroll("anna", np.hstack(visit), add=True)
        scores.append(login.verify("anna", eeg(3)).score)
    assert scores[0] == pytest.approx(scores[1], abs=1e-3)


def test_an_addition_may_be_no_replay(matcher):
    with Login(matcher, ":memory:") as login:
        login.enroll("anna", eeg(1, run=1))
        assert login.verify("anna", eeg(1))
        for run in (1, 2):
            with pytest.raises(Refused, match="sent before"):
                login.enroll("anna", eeg(1, run), add=True)
        login.enroll("anna", eeg(1, run=3), add=True)


def test_collisions_among_everybody_still_stop_the_gallery():
    accepted = np.ones(10).tobytes()
    pairs = [Comparison(a, 0.0, accepted, b) for b in range(8) for a in range(b)]
    assert self_check(pairs, [0] * 8, 0.01, None).state == "stopped"


def test_an_enrollment_uses_its_good_windows(login):
    signal = eeg(3, run=1)
    signal[:3, 2000:] = 0
    report = login.enroll_with_report("cara", signal)
    assert (report.n_windows, report.n_left_out) == (6, 4)
    assert login.verify("cara", eeg(3))
    assert login.verify("cara", signal).cause == "flat"
    signal[:3, 1000:] = 0
    with pytest.raises(Refused, match="flat"):
        login.enroll("dora", signal)


def test_amplitude_is_judged_after_the_runs_cleaning(trained, login):
    drift = 3000 * np.sin(np.linspace(0, 2 * np.pi, 3200)) + 4000 * np.arange(3200) / 160
    assert login.verify("anna", eeg(1) + drift).cause == "units"
    run = trained("model=logcov", "model.normalize=true", *UNSEEN_SUBJECTS, "data.highpass=2")
    with Login(run, ":memory:") as filtered:
        assert filtered.enroll("anna", eeg(1, run=1) + drift) == 10
        assert filtered.verify("anna", eeg(1) * 1e-6).cause == "units"
