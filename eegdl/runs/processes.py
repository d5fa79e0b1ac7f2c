"""Starts a process for each device, where neither srun nor torchrun has done so.

The processes are handed one call, not the command line, so they cannot start a sweep again.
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
from eegdl.evaluation.training import Training
from eegdl.files import write_json, write_text
from eegdl.progress import note
from eegdl.ranks import ALONE, RankLost, Ranks
from eegdl.runs.signals import stopping_on_signals

# Only the first rank has metrics.
Outcome = dict[str, Any] | None

_MEETING_PLACE = "EEGDL_MEETING_PLACE"
_SECONDS_TO_STOP = 20


def on_devices(
    training: Training,
    is_trainable: bool,
    work: Callable[[Ranks], Outcome],
    from_the_start: Callable[[], Outcome],
) -> Outcome:
    """Do ``work`` on all ranks. New processes call ``from_the_start``, which leads back here."""
    ranks = training.ranks
    if training.n_processes == 1:
        return work(ALONE)
    if not is_trainable:
        if not ranks.is_first:
            return None
        note("This model has no network to train across devices, so it uses one.")
        return work(ALONE)
    if ranks.count == 1:
        return _supervise(from_the_start, training.n_processes)
    place = os.environ.get(_MEETING_PLACE)
    with ranks.connected(training.device, Path(place, "store") if place else None):
        return work(ranks)


def _supervise(call: Callable[[], Outcome], count: int) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        place, children = Path(name), []
        (place / "call").write_bytes(pickle.dumps(call))
        try:
            for rank in range(count):
                command = [sys.executable, "-m", __name__]
                environment = _environment(rank, count, place)
                children.append(subprocess.Popen(command, env=environment, stdin=subprocess.PIPE))
            while None in (codes := [child.poll() for child in children]) and not any(codes):
                time.sleep(0.1)
        finally:
            _stop(children)
        if (place / "error").exists():
            raise InputError((place / "error").read_text(encoding="utf-8"))
        if any(codes):
            raise InputError(
                f"A process of this run has failed (exit statuses {codes}).\n"
                "If no cause is printed above, it may have run out of memory. "
                "The same command goes on from the last checkpoint."
            )
        return json.loads((place / "outcome").read_bytes())


def _environment(rank: int, count: int, place: Path) -> dict[str, str]:
    loopback = {"linux": "lo", "darwin": "lo0"}.get(sys.platform)
    return {
        **({"GLOO_SOCKET_IFNAME": loopback} if loopback else {}),
        **os.environ,
        **dict.fromkeys(["RANK", "LOCAL_RANK"], str(rank)),
        **dict.fromkeys(["WORLD_SIZE", "LOCAL_WORLD_SIZE"], str(count)),
        "PYTHONPATH": os.pathsep.join(sys.path),
        _MEETING_PLACE: str(place),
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


def _serve(place: Path) -> None:
    def end_with_the_parent() -> None:
        # The pipe closes however the parent ends, kill -9 included.
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    try:
        with stopping_on_signals():
            outcome = pickle.loads((place / "call").read_bytes())()
    except RankLost:
        # The rank that failed first has to give its cause before the parent stops it.
        time.sleep(_SECONDS_TO_STOP)
        sys.exit(1)
    except (InputError, OSError) as error:
        write_text(place / "error", str(error))
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(1)
    if outcome is not None:
        write_json(place / "outcome", outcome)


if __name__ == "__main__":
    _serve(Path(os.environ[_MEETING_PLACE]))
