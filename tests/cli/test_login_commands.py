import json
import signal
from dataclasses import fields

import httpx
import numpy as np
import pytest

import eegdl.__main__
from eegdl.login import Decision, Login
from tests.helpers import TINY, start
from tests.logins import eeg


@pytest.fixture
def enrolled(shell, matcher):
    for name, values in (
        ("a1", eeg(1, run=1)),
        ("a2", eeg(1)),
        ("c", eeg(3)),
        ("flat", 0 * eeg(1)),
    ):
        np.save(f"{name}.npy", values)
    assert "simulated" in shell(f"init {matcher} --no-refuse-replays").err
    assert shell("enroll anna a1.npy").out == "enrolled: anna (10 window(s))\n"


@pytest.mark.parametrize(
    ("line", "status", "cause", "shown"),
    [
        ("verify anna a2.npy", 0, None, "accepted: anna (score"),
        ("verify anna c.npy", 1, "no_match", "rejected: not anna (score"),
        ("verify anna flat.npy", 2, "flat", "error: The signal is flat"),
        ("verify anna a2.npy --unit V", 2, "units", "error: An amplitude"),
        ("verify ben a2.npy", 2, "unknown_person", "error: Nobody is enrolled"),
        ("verify anna a2.npy --app lab", 2, "error", "error: "),
        ("verify anna a2.npy --gallery other.db", 2, "error", "error: There is no gallery"),
        ("verify anna a2.npy --device gpu", 2, "error", "error: There is no device"),
        ("identify a2.npy a1.npy", 0, None, "accepted: anna"),
        ("identify c.npy", 1, "no_match", "nobody"),
    ],
)
def test_the_exit_status_is_the_decision(line, status, cause, shown, shell, enrolled):
    plain, as_json = shell(line), shell(f"{line} --json")
    assert plain.status == as_json.status == status
    assert (plain.err if status == 2 else plain.out).startswith(shown)
    answer = json.loads(as_json.out)
    assert (answer["accepted"], answer["cause"]) == (status == 0, cause)
    assert list(answer) == [field.name for field in fields(Decision)]


def test_neither_the_help_nor_a_crash_reads_as_a_decision(shell, enrolled, monkeypatch):
    assert (shell("verify --help").status, shell("verify -h c.npy").status) == (0, 2)
    monkeypatch.setattr(Login, "verify", lambda *_, **__: 1 / 0)
    assert shell("verify anna a2.npy").status == 2


def test_managing_people_and_tokens(shell, enrolled):
    assert "already enrolled" in shell("enroll anna c.npy").err
    assert json.loads(shell("enroll anna c.npy --json").out)["cause"] == "already_enrolled"
    assert "NAME comes first" in shell("enroll a1.npy a2.npy").err
    assert "secret" not in shell("token --revoke eegdl_secret").err
    enrolled = json.loads(shell("enroll cem c.npy --json").out)
    assert enrolled.items() >= {"person": "cem", "windows": 10, "usable": 1}.items()
    assert (shell("remove anna").status, shell("remove anna").status) == (0, 2)
    assert "Make some with: eegdl token" in shell("serve").err
    assert shell("token verify").out.startswith("eegdl_")
    lines = ("token admin", "token root", "token", "token --revoke 1", "token --revoke 1")
    assert [shell(line).status for line in lines] == [0, 2, 2, 0, 2]
    (listed,) = json.loads(shell("list --json").out)
    assert [each["name"] for each in listed["people"]] == ["cem"]
    assert [each["rights"] for each in listed["tokens"]] == [["admin"]]
    assert "  cem: enrolled 20" in shell("list").out
    actions = [line.split()[1] for line in shell("audit --last 5").out.splitlines()]
    assert actions == ["action", "enroll", "remove", "token", "token", "revoke"]


def test_the_threshold_is_changed_without_the_run_and_reset_with_it(shell, enrolled, matcher):
    own = shell(f"init {matcher}").out
    assert shell("init --threshold 99").out.endswith("threshold 99; 1 enrolled\n")
    assert (shell("init").status, shell("verify anna a2.npy").status) == (2, 1)
    assert shell(f"init {matcher}").out != shell(f"init {matcher} --replace").out == own
    assert shell("verify anna a2.npy").status == 0


@pytest.mark.slow
def test_the_other_commands_are_reached_too(shell):
    assert "report: " in shell(f"train model=mcl {' '.join(TINY)} hydra.run.dir=run").out
    assert "report: " in shell("evaluate run").out
    assert "page: " in shell("report run").out
    assert "holds no saved model" in shell("init .").err
    assert "Did you mean enroll?" in shell("enrol").err
    assert all(shell(f"{name} --help").status == 0 for name in eegdl.__main__._COMMANDS)


@pytest.mark.slow
def test_serve_listens_on_loopback_and_stops_quietly(shell, enrolled):
    headers = {"Authorization": f"Bearer {shell('token verify').out.strip()}"}
    with start("serve", "--port=0", command=("-m", "eegdl")) as server:
        url = server.stdout.readline().removeprefix("serving: ").strip()
        assert url.startswith("http://127.0.0.1:")
        with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60) as client:
            body = {"signal": eeg(1).tolist()}
            assert client.post("/applications/default/identify", json=body).json()["accepted"]
            assert "swagger" in client.get("/docs").text
        assert "Choose another --host or --port" in shell(f"serve --port {url.split(':')[2]}").err
        server.send_signal(signal.SIGINT)
        assert server.stdout.read() == f"routes: {url}/docs\n"
