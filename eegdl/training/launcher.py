"""Start one process per device when neither srun nor torchrun has done so.

Each process receives a pickled call. Lightning's launcher repeats the command line instead, which
would start a whole sweep again in every process.
"""

import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from eegdl.errors import InputError
from eegdl.files import write_json, write_text
from eegdl.training.distributed import RENDEZVOUS_VARIABLE, RankLost
from eegdl.training.imports import frozen_imports
from eegdl.training.signals import stopping_on_signals

# The metrics on rank zero, and None on the other ranks.
Outcome = dict[str, Any] | None

_SECONDS_TO_STOP = 20


def launch(call: Callable[[], Outcome], count: int) -> Outcome:
    """Run a picklable function in ``count`` new processes, and return rank zero's outcome.

    If one process fails, the others are stopped and ``InputError`` is raised.
    """
    with tempfile.TemporaryDirectory() as name:
        folder, children = Path(name), []
        (folder / "call").write_bytes(pickle.dumps(call))
        try:
            for rank in range(count):
                command = [sys.executable, "-m", __name__]
                environment = _environment(rank, count, folder)
                children.append(subprocess.Popen(command, env=environment, stdin=subprocess.PIPE))
            while None in (codes := [child.poll() for child in children]) and not any(codes):
                time.sleep(0.1)
        finally:
            _stop(children)
        if (folder / "error").exists():
            raise InputError((folder / "error").read_text(encoding="utf-8"))
        if any(codes):
            raise InputError(
                f"A process of this run has failed (exit statuses {codes}).\n"
                "If no cause is printed above, it may have run out of memory. "
                "The same command resumes from the last checkpoint."
            )
        return json.loads((folder / "outcome").read_bytes())


def _environment(rank: int, count: int, folder: Path) -> dict[str, str]:
    loopback = {"linux": "lo", "darwin": "lo0"}.get(sys.platform)
    return {
        **({"GLOO_SOCKET_IFNAME": loopback} if loopback else {}),
        **os.environ,
        **dict.fromkeys(["RANK", "LOCAL_RANK"], str(rank)),
        **dict.fromkeys(["WORLD_SIZE", "LOCAL_WORLD_SIZE"], str(count)),
        "PYTHONPATH": os.pathsep.join(sys.path),
        RENDEZVOUS_VARIABLE: str(folder),
    }


def _stop(children: Sequence[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + _SECONDS_TO_STOP
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0, deadline - time.monotonic()))
        child.kill()
        child.communicate()


def _run_worker(folder: Path) -> None:
    """Run the pickled call in a child process, and write its result or error to ``folder``."""

    def exit_with_parent() -> None:
        # This read returns when stdin closes, which happens even if the parent gets kill -9.
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    try:
        with stopping_on_signals():
            with frozen_imports():  # Loading the call imports the libraries.
                call = pickle.loads((folder / "call").read_bytes())
            outcome = call()
    except RankLost:
        # Wait, so that the rank that failed can report its error before the parent stops it.
        time.sleep(_SECONDS_TO_STOP)
        sys.exit(1)
    except (InputError, OSError) as error:
        write_text(folder / "error", str(error))
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(1)
    if outcome is not None:
        write_json(folder / "outcome", outcome)


if __name__ == "__main__":
    _run_worker(Path(os.environ[RENDEZVOUS_VARIABLE]))
