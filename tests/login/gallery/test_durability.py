"""Killed processes and race conditions, on SQLite and on PostgreSQL."""

import multiprocessing
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from eegdl.login import Login, Refused
from eegdl.login.gallery.audit import Limit
from eegdl.login.signals import SignalInfo
from eegdl.login.verifier import Client
from tests.logins import eeg, enroll_until_killed, rows_in

# The fork server preloads eegdl, so child processes start quickly.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["tests.logins"])


@pytest.fixture(params=["matcher", "joint_matcher"])
def run(request):
    return request.getfixturevalue(request.param)


@pytest.mark.slow
def test_after_kill_9_at_any_statement_an_enrollment_is_whole_or_absent(run, gallery):
    with Login(run, gallery, threshold=0) as login:
        login.enroll("first", eeg(2, run=1))
        login.enroll("second", eeg(3, run=1))
    acknowledged, n_rollbacks = {"first", "second"}, 0
    for fatal_write in count(1):
        receiver, sender = PROCESSES.Pipe()
        child = PROCESSES.Process(target=enroll_until_killed, args=(gallery, fatal_write, sender))
        child.start()
        child.join()
        assert child.exitcode == -signal.SIGKILL
        is_acknowledged = receiver.poll()
        if is_acknowledged:
            acknowledged.add(receiver.recv())
        n_rollbacks += not is_acknowledged
        rows = rows_in(gallery)
        assert {row.name for row in rows["people"]} == acknowledged
        n_logged = sum(row.action == "enroll" for row in rows["audit"])
        assert len(rows["templates"]) == n_logged == len(acknowledged)
        if is_acknowledged:
            break
    assert n_rollbacks >= 5
    with Login(gallery=gallery) as login:
        assert [login.identify(eeg(n)).person for n in (1, 2, 3)] == ["last", "first", "second"]


def test_concurrent_enrolling_verifying_and_removing_lose_nothing(run, gallery):
    def work(number):
        # Two logins stand for two processes: they share nothing but the database.
        login, person = logins[number % 2], 2 + number % 3
        for name in (f"stays {number}", f"leaves {number}"):
            login.enroll(name, eeg(person, run=1), force=True)
            assert logins[1 - number % 2].verify(name, eeg(person)).score is not None
        login.remove(name)
        assert logins[1 - number % 2].verify(name, eeg(person)).cause == "unknown_person"
        try:
            return login.enroll("contested", eeg(person, run=1), force=True) > 0
        except Refused:
            return False

    with ThreadPoolExecutor(8) as pool:
        logins = list(
            pool.map(lambda _: Login(run, gallery, threshold=0, refuse_replays=False), range(2))
        )
        logins[0].enroll("first", eeg(1, run=1))
        assert sum(pool.map(work, range(8))) == 1
    assert {*logins[0].people} == {"first", "contested", *(f"stays {n}" for n in range(8))}
    actions = [row.action for row in rows_in(gallery)["audit"]]
    counts = [actions.count(each) for each in ("model", "enroll", "verify", "remove")]
    assert counts == [1, 18, 24, 8]
    assert logins[1].identify(eeg(1)).person == "first"
    for login in logins:
        login.close()


def test_somebody_who_is_removed_while_being_verified_is_not_accepted(matcher, gallery):
    with Login(matcher, gallery) as login:
        login.enroll("anna", eeg(1, run=1))
        pending = login._context.verifier.verify("anna", eeg(1), SignalInfo())
        login.remove("anna")
        login.enroll("anna", eeg(3, run=1))
        assert pending.decision.accepted
        assert login._context.verifier.finalize("verify", pending).cause == "unknown_person"


def test_attempts_at_the_same_time_cannot_pass_the_limit(matcher, gallery):
    with Login(matcher, gallery) as login, ThreadPoolExecutor(8) as pool:
        login.enroll("anna", eeg(1, run=1))
        pending = login._context.verifier.verify("anna", eeg(3), SignalInfo())
        clients = [Client(token, Limit(3, 600)) for token in range(1, 17)]
        decisions = pool.map(
            lambda client: login._context.verifier.finalize("verify", pending, client), clients
        )
        assert sorted(each.cause for each in decisions) == 13 * ["locked"] + 3 * ["no_match"]
