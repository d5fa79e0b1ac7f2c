"""Measure the latency and throughput of `eegdl serve` on loopback, and of the model alone.

Usage: python scripts/bench_login.py DIR

The script trains the run of docs/how-to/login.md if it is missing, and starts and stops its own
server. Run it on an idle machine.
"""

import argparse
import http.client
import io
import json
import subprocess
import sys
import tempfile
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path

import numpy as np
import torch
from common import login_run, print_table

from eegdl.login import Login
from eegdl.login.gallery.application import Application
from eegdl.login.gallery.database import Database
from eegdl.recordings import EEGMMIDB
from eegdl.runs.saved_model import load_model

N_PEOPLE, N_CLIENTS, N_ROUNDS, N_CALLS = 10, 16, 5, 30


def timed(work: Callable[[int], object], first: int = 0) -> list[float]:
    """Call ``work`` repeatedly, cycling through the users, and return each call's time in ms."""
    times = []
    for number in range(first, first + N_CALLS):
        started = time.perf_counter()
        work(number % N_PEOPLE)
        times.append(1000 * (time.perf_counter() - started))
    return times


@contextmanager
def running_server(gallery: str) -> Iterator[int]:
    command = [sys.executable, "-m", "eegdl", "serve", "--port=0", f"--gallery={gallery}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(server.stdout.readline().rpartition(":")[2])
        finally:
            server.terminate()


def in_rounds(loads: dict[str, Callable[[], Sequence[float]]], errors: list) -> Iterator[list]:
    """Interleave the loads, so that a temporary slowdown affects all. Round 0 is a warm-up."""
    times, seconds, n_errors = defaultdict(list), Counter(), Counter()
    for round_number, (label, load) in product(range(N_ROUNDS + 1), loads.items()):
        started = time.perf_counter()
        latest = load()
        if round_number > 0:
            seconds[label] += time.perf_counter() - started
            times[label].extend(latest)
        n_errors[label] += len(errors)
        errors.clear()
    baseline = np.median(next(iter(times.values())))
    for label, each in times.items():
        rate, median = len(each) / seconds[label], np.median(each)
        latencies = f"{median:.1f}", f"{np.quantile(each, 0.95):.1f}"
        yield [label, f"{rate:.0f}", *latencies, f"{median / baseline:.1f}×", n_errors[label]]


def measure(root: Path, folder: Path, gallery: str) -> Iterator[list[object]]:
    run, name = login_run(root, folder), f"bench-{uuid.uuid4().hex[:8]}"
    sources = (EEGMMIDB(root, f"1-{N_PEOPLE}", each, bad_channels="keep") for each in (1, 3))
    enrolled, probed = (each.load() for each in sources)
    with Login(run, gallery, name, refuse_replays=False) as login:
        for number, recording in enumerate(enrolled):
            login.enroll(str(number), recording.signal)
    with (
        closing(Database(gallery)) as database,
        Application(database, name).writing() as transaction,
    ):
        token = transaction.tokens.issue(["verify"])[1]
    probes = [each.signal[:, :320].astype(np.float32) for each in probed]
    bodies = {"x-npy": [], "json": [json.dumps({"signal": p.tolist()}).encode() for p in probes]}
    for probe in probes:
        np.save(file := io.BytesIO(), probe)
        bodies["x-npy"].append(file.getvalue())
    model, errors = load_model(run / "fold0").model, []

    @torch.no_grad()
    def model_only(person: int) -> None:
        model.score(model.embed(torch.from_numpy(probes[person])[None]))

    def client(kind: str, first: int = 0) -> list[float]:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": f"application/{kind}"}

        def verify(person: int) -> None:
            path = f"/applications/{name}/people/{person}/verify"
            connection.request("POST", path, bodies[kind][person], headers)
            if not json.load(connection.getresponse())["accepted"]:
                errors.append(person)

        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            return timed(verify, first)

    with running_server(gallery) as port, ThreadPoolExecutor(N_CLIENTS) as pool:
        loads = {
            "Model only": lambda: timed(model_only),
            "1 client": lambda: client("x-npy"),
            "1 client, JSON": lambda: client("json"),
            f"{N_CLIENTS} clients": lambda: np.ravel(
                [*pool.map(client, N_CLIENTS * ["x-npy"], range(N_CLIENTS))]
            ),
        }
        yield from in_rounds(loads, errors)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="a folder with EEGMMIDB's files")
    parser.add_argument(
        "--folder", type=Path, default=Path("outputs/login"), help="where the training run is kept"
    )
    parser.add_argument(
        "--gallery", help="URL of a disposable PostgreSQL database (default: SQLite)"
    )
    parsed = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(measure(parsed.root, parsed.folder, parsed.gallery or f"{scratch}/gallery.db"))
    header = [
        "",
        "Requests per second",
        "Median, ms",
        "95th percentile, ms",
        "Median relative to model only",
        "Errors",
    ]
    print_table(header, rows)
