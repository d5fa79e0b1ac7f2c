"""The routes, tested against a real server on loopback, on SQLite and on PostgreSQL."""

import http.client
import io
import socket
import threading
import time
from contextlib import closing, contextmanager
from types import SimpleNamespace

import httpx
import numpy as np
import pytest
import uvicorn

from eegdl.login import Login
from eegdl.login.gallery.application import Application
from eegdl.login.gallery.audit import Limit
from eegdl.login.gallery.database import Database
from eegdl.login.recognizer import Recognizer
from eegdl.login.server.app import create_app
from eegdl.login.server.service import Service
from tests.helpers import write_edf
from tests.logins import SEEN_SUBJECTS, eeg, rows_in

MAX_BYTES = 2**20
sqlite_only = pytest.mark.parametrize("gallery", ["sqlite"], indirect=True)


def npy(signal):
    np.save(file := io.BytesIO(), signal)
    return {"content": file.getvalue(), "headers": {"Content-Type": "application/x-npy"}}


@contextmanager
def serving(gallery):
    """Yields the service, two clients, and a function that makes a client with a new token."""
    with closing(Database(gallery)) as database, socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        service, clients = Service(database, Limit(3, 600), MAX_BYTES), []
        server = uvicorn.Server(uvicorn.Config(create_app(service), log_level="error"))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/applications/door"

        def client(*rights, application="door"):
            with Application(database, application).writing() as transaction:
                headers = {"Authorization": f"Bearer {transaction.tokens.issue(rights)[1]}"}
            options = {"trust_env": False, "verify": False, "timeout": 60, "follow_redirects": True}
            clients.append(httpx.Client(base_url=url, headers=headers, **options))
            return clients[-1]

        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield SimpleNamespace(
                client=client, admin=client("admin"), user=client("verify"), service=service
            )
        finally:
            for each in clients:
                each.close()
            server.should_exit = True
            thread.join()


@pytest.fixture
def site(matcher, gallery):
    with Login(matcher, gallery, "door", refuse_replays=False) as login:
        login.enroll("anna", eeg(1, run=1))
    with serving(gallery) as running:
        yield running


def wait_for(admin, job, *statuses):
    deadline = time.monotonic() + 120
    while (job := admin.get(f"/jobs/{job['id']}").json())["status"] not in statuses:
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return job


def accepts(client, name, person):
    return client.post(f"/people/{name}/verify", **npy(eeg(person))).json()["accepted"]


def test_the_seven_operations(site, gallery):
    admin, user = site.admin, site.user
    for name, person in (("b%2Fen%20%C3%A9", 2), ("cem", 3)):
        assert admin.put(f"/people/{name}").status_code == 204
        for half in np.split(eeg(person, run=1), 2, axis=1):
            saved = admin.post(f"/people/{name}/recordings", json={"signal": half.tolist()})
            assert (saved.status_code, saved.json()["windows"]) == (201, 5)
    assert admin.get("/people").json()[1] == {
        "name": "b/en é",
        "status": "added",
        "saved_windows": 10,
    }
    assert user.post("/people/cem/verify", **npy(eeg(3))).status_code == 404

    started = admin.post("/people/cem/enrollment")
    assert started.status_code == 202
    assert wait_for(admin, started.json(), "done", "failed")["status"] == "done"
    assert admin.get(started.url.join(started.headers["Location"])).json()["person"] == "cem"
    (job,) = admin.post("/enrollments").json()
    assert wait_for(admin, job, "done", "failed")["status"] == "done"
    assert rows_in(gallery)["recordings"] == []

    match = {"accepted": True, "person": "cem", "cause": None, "message": "Accepted."}
    assert user.post("/people/cem/verify", **npy(eeg(3))).json() == match
    mismatch = user.post("/people/cem/verify", **npy(eeg(1)))
    assert (mismatch.status_code, mismatch.json()["cause"]) == (200, "no_match")
    assert mismatch.json().keys() == match.keys()
    assert not any(character.isdigit() for character in mismatch.text)
    assert user.post("/identify", **npy(eeg(2))).json()["person"] == "b/en é"
    with Login(None, gallery, "door") as login:
        login.enroll("in one piece", eeg(3, run=1), force=True)
        expected = login.verify("in one piece", eeg(3)).score
    entry = next(each for each in admin.get("/audit").json() if each["outcome"] == "accepted")
    assert entry["score"] == pytest.approx(expected, rel=1e-4)

    admin.post("/people/b%2Fen%20%C3%A9/recordings", **npy(eeg(2)))
    assert admin.delete("/people/b%2Fen%20%C3%A9").status_code == 204
    assert user.post("/identify", **npy(eeg(2))).json()["person"] is None
    assert admin.get(f"/jobs/{job['id']}").status_code == 404
    assert rows_in(gallery)["recordings"] == []


@pytest.fixture
def gate(monkeypatch):
    """An event that blocks enrollment until it is set."""
    opened, template_of = threading.Event(), Recognizer.template_of
    monkeypatch.setattr(Recognizer, "template_of", lambda *a: opened.wait(60) and template_of(*a))
    yield opened
    opened.set()


def test_the_old_template_answers_until_the_job_is_done(site, gate):
    site.admin.post("/people/anna/recordings", **npy(eeg(3, run=1)))
    job = wait_for(site.admin, site.admin.post("/people/anna/enrollment").json(), "running")
    assert (accepts(site.user, "anna", 1), accepts(site.user, "anna", 3)) == (True, False)
    gate.set()
    wait_for(site.admin, job, "done")
    assert (accepts(site.user, "anna", 1), accepts(site.user, "anna", 3)) == (False, True)


def test_a_running_job_does_not_bring_back_somebody_who_was_removed(site, gate, gallery):
    site.admin.post("/people/anna/recordings", **npy(eeg(1, run=1)))
    wait_for(site.admin, site.admin.post("/people/anna/enrollment").json(), "running")
    site.admin.delete("/people/anna")
    gate.set()
    site.service.stop()
    assert [rows_in(gallery)[name] for name in ("people", "templates", "jobs")] == [[], [], []]


def test_a_restart_takes_up_unfinished_jobs_and_a_failed_one_says_why(train, gallery, monkeypatch):
    Login(train("model=ocsvm_dwt", *SEEN_SUBJECTS).folder, gallery, "door").close()
    with serving(gallery) as site:
        monkeypatch.setattr(site.service, "submit", lambda *_: None)
        for name, n_times in (("anna", 3200), ("ben", 320)):
            site.admin.put(f"/people/{name}")
            site.admin.post(f"/people/{name}/recordings", **npy(eeg(1, run=1)[:, :n_times]))
        assert site.admin.post("/people/ben/enrollment").json()["cause"] == "too_short"
        jobs = site.admin.post("/enrollments").json()
    with serving(gallery) as site:
        assert "needs 3 window(s)" in wait_for(site.admin, jobs[1], "failed")["message"]
        assert accepts(site.user, "anna", 1)


def test_every_route_needs_its_own_applications_token_with_its_right(site, matcher, gallery):
    Login(matcher, gallery, "lab").close()
    neighbour = site.client("admin", "verify", application="lab")
    site.admin.post("/people/anna/recordings", **npy(eeg(1, run=1)))
    job = wait_for(site.admin, site.admin.post("/people/anna/enrollment").json(), "done")
    root, before = site.user.base_url.join("/"), rows_in(gallery)
    paths = site.user.get(root.join("openapi.json")).json()["paths"]
    routes = [(method, path, spec) for path in paths for method, spec in paths[path].items()]
    routes = [each for each in routes if each[1] != "/health"]
    assert len(routes) == 14
    for method, path, spec in routes:
        url = root.join(path.format(application="door", name="anna", number=job["id"]))
        for header in ("", "Bearer", "Bearer eegdl_wrong", "Basic YTpi"):
            assert (
                site.admin.request(method, url, headers={"Authorization": header}).status_code
                == 401
            )
        assert neighbour.request(method, url, **npy(eeg(1))).status_code == 403
        if not path.endswith("{application}"):
            wrong = site.admin if spec["tags"] == ["verify"] else site.user
            assert wrong.request(method, url, **npy(eeg(1))).status_code == 403
    assert rows_in(gallery) == before
    assert site.admin.headers["Authorization"].split()[1] not in repr(before["tokens"])

    neighbour.base_url = root.join("applications/lab")
    assert neighbour.get(f"/jobs/{job['id']}").status_code == 404
    assert neighbour.delete("/people/anna").status_code == 404
    assert neighbour.get("/people").json() == neighbour.post("/enrollments").json() == []
    assert [entry["action"] for entry in neighbour.get("/audit").json()] == ["model"]
    assert neighbour.post("/identify", **npy(eeg(1))).json()["person"] is None

    with Application(site.service.database, "lab").writing() as transaction:
        assert [transaction.tokens.revoke(row.id) for row in before["tokens"]] == [
            False,
            False,
            True,
        ]
    assert (neighbour.get("/people").status_code, accepts(site.user, "anna", 1)) == (401, True)


def test_failed_attempts_lock_a_person_for_every_token_until_they_are_old(site, gallery):
    assert not any(accepts(site.user, "anna", 3) for _ in range(3))
    other = site.client("verify")
    for path in ("/people/anna/verify", "/identify"):
        locked = other.post(path, **npy(eeg(1)))
        assert (locked.status_code, locked.json()["accepted"]) == (429, False)
        assert 0 < int(locked.headers["Retry-After"]) <= 600
    with site.service.database.writing() as connection:
        connection.exec_driver_sql("UPDATE eegdl_audit SET time = time - 601")
    assert accepts(site.user, "anna", 1)

    statuses = [site.user.post("/identify", **npy(eeg(n))).status_code for n in (3, 3, 1, 3, 1)]
    assert statuses == [200, 200, 200, 200, 429]
    assert other.post("/identify", **npy(eeg(1))).json()["person"] == "anna"


@sqlite_only
def test_files_are_read_from_the_body_and_never_from_the_server(site, tmp_path):
    names = site.user.get(str(site.user.base_url).rstrip("/")).json()["channels"]
    edf = write_edf(tmp_path / "a.edf", eeg(1), labels=names)
    np.savetxt(table := io.BytesIO(), eeg(1).T, "%.2f", ",", header=",".join(names), comments="")

    def sent(content, kind, **query):
        headers = {"Content-Type": kind}
        return site.user.post("/identify", content=content, headers=headers, params=query).json()

    assert sent(edf.read_bytes(), "application/x-edf")["person"] == "anna"
    assert sent(table.getvalue(), "text/csv; charset=utf-8", sfreq=160)["person"] == "anna"
    assert sent(edf.read_bytes()[:999], "application/x-edf")["message"].startswith(
        "The recording is"
    )
    volts = {"signal": (eeg(1)[::-1] / 1e6).tolist(), "channels": names[::-1], "unit": "V"}
    assert site.user.post("/identify", json=volts).json()["person"] == "anna"
    for signal in (str(edf), [str(edf)]):
        assert site.user.post("/identify", json={"signal": signal}).json()["cause"] == "unreadable"


@sqlite_only
def test_bad_requests_get_a_cause_and_never_an_acceptance(site):
    as_json, with_null = {"headers": {"Content-Type": "application/json"}}, eeg(1).tolist()
    with_null[0][5] = None
    oversized_header = npy(eeg(1)) | {
        "content": npy(eeg(1))["content"].replace(b"3200), }    ", b"32000000), }")
    }
    requests = [
        (422, "nan", {"json": {"signal": with_null}}),
        (422, "flat", npy(np.zeros((8, 320), np.int16))),
        (422, "unreadable", {"json": {"signal": [[1, 2], [3]]}}),
        (422, "unreadable", {"json": {"signal": [[1, 2]], "rate": 160}}),
        (422, "unreadable", {"json": [1]}),
        (422, "unreadable", {"content": b"[" * 99_999, **as_json}),
        (422, "unreadable", npy(np.array([{}]))),
        (422, "unreadable", oversized_header),
        (422, "bad_request", npy(eeg(1)) | {"params": {"sfreq": "fast"}}),
        (415, "media_type", {"content": b"EEG"}),
        (413, "too_large", {"content": bytes(MAX_BYTES + 1), **as_json}),
        (413, "too_large", {"content": (bytes(2**16) for _ in range(17)), **as_json}),
    ]
    for status, cause, request in requests:
        response = site.user.post("/people/anna/verify", **request)
        assert (response.status_code, response.json()["cause"]) == (status, cause)
        assert response.json()["accepted"] is False
    assert "takes no body" in site.admin.put("/people/ben", **npy(eeg(2))).text
    assert "PUT first" in site.admin.post("/people/ben/recordings", **npy(eeg(2))).text
    assert "No signal is saved" in site.admin.post("/people/anna/enrollment").text
    assert site.admin.put("/people/a%00b").json()["cause"] == "bad_name"
    assert site.admin.get("/nowhere").json()["cause"] == "not_found"
    assert accepts(site.user, "anna", 1)


@sqlite_only
def test_a_body_that_never_comes_is_given_up(site, monkeypatch):
    monkeypatch.setattr("eegdl.login.server.requests._BODY_TIMEOUT_SECONDS", 0.05)
    url, headers = site.user.base_url, {"Content-Type": "text/csv", "Content-Length": "9"}
    with closing(http.client.HTTPConnection(url.host, url.port, timeout=60)) as connection:
        connection.request("POST", f"{url.path}identify", headers={**site.user.headers, **headers})
        assert connection.getresponse().status == 408


def test_a_lock_can_be_lifted(site):
    for route, unlock in (("/people/anna/verify", "/people/anna"), ("/identify", "/tokens/2")):
        statuses = [site.user.post(route, **npy(eeg(3))).status_code for _ in range(4)]
        assert statuses == [200, 200, 200, 429]
        assert site.user.post(f"{unlock}/unlock").status_code == 403
        assert site.admin.post(f"{unlock}/unlock").status_code == 204
        assert site.user.post(route, **npy(eeg(1))).json()["accepted"]
    assert site.admin.post("/tokens/99/unlock").status_code == 404


@sqlite_only
def test_health_needs_no_token_and_wrong_tokens_are_limited(site):
    wrong = {"Authorization": "Bearer wrong"}
    answers = [site.user.get("/people", headers=wrong) for _ in range(21)]
    assert [each.status_code for each in answers] == [*[401] * 20, 429]
    assert 0 < int(answers[-1].headers["Retry-After"]) <= 600
    assert site.admin.get("/self_check").json()["state"] == "ok"
    health = site.user.get(site.user.base_url.copy_with(path="/health"), headers=wrong)
    assert health.json() == {"status": "ok"}


def test_a_job_adds_a_visit(site, matcher):
    site.admin.post("/people/anna/recordings", **npy(eeg(1)))
    job = site.admin.post("/people/anna/enrollment", params={"add": True}).json()
    assert wait_for(site.admin, job, "done", "failed")["status"] == "done"
    site.user.post("/people/anna/verify", **npy(eeg(2)))
    with Login(matcher, ":memory:") as login:
        login.enroll("anna", eeg(1, run=1))
        login.enroll("anna", eeg(1), add=True)
        expected = login.verify("anna", eeg(2)).score
    assert site.admin.get("/audit").json()[-1]["score"] == pytest.approx(expected, abs=1e-4)


@sqlite_only
def test_a_job_refuses_a_second_name_a_replay_and_a_strangers_part(matcher, gallery):
    with Login(matcher, gallery, "door") as login:
        login.enroll("anna", eeg(1, run=1))
    with serving(gallery) as site:

        def job(name, query, *signals):
            site.admin.put(f"/people/{name}")
            for each in signals:
                site.admin.post(f"/people/{name}/recordings", **npy(each))
            started = site.admin.post(f"/people/{name}/enrollment{query}").json()
            return wait_for(site.admin, started, "done", "failed")

        assert "already enrolled" in job("ann", "", eeg(1, run=3))["message"]
        assert "sent before" in job("anna", "?add=true", eeg(1, run=1))["message"]
        visit = eeg(1, run=4), eeg(3)[:, :640], eeg(1, run=5)
        assert "A part of" in job("anna", "?add=true", *visit)["message"]
        assert job("anna", "?add=true", eeg(1, run=6))["status"] == "done"
