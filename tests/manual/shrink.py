"""Stands in for ``python`` and ``eegdl`` in the manual's commands: runs them on less data.

A fork of ``fork_server.py`` runs the command. Without FORK_SERVER, a new interpreter does.
"""

import json
import os
import re
import socket
import sys
from pathlib import Path

SHORT = {"trainer.max_epochs": 1, "trainer.limit_train_batches": 2, "input.batch_size": 8}
SIMULATED = {"data.duration": 20, "data.channels": "[C3,O1]"}
# A value that replaces the manual's, if the command has that key.
SMALLER = {"hydra.sweeper.n_trials": 2, "hydra.launcher.n_jobs": 2, "protocol.folds": "[0]"}
SMALLER |= {"hydra.launcher.partition": "main", "search.n_channels": 2, "seed": 0}
ON_CLUSTER = {"trainer.accelerator": "cpu", "data.subjects": "1-3", "data.runs": "[3,4]"}
SEARCH = {"search.population": 4, "search.generations": 2}


def shrunk(arguments, is_search):
    line = " ".join(arguments)
    keys = {each.partition("=")[0] for each in arguments}
    added = {"protocol.folds": "[0]"}
    if re.search("data=eegmmidb|experiment=|benchmark=", line):
        added |= {"data.root": "DIR"}
        if "hydra.run.dir=run" not in arguments:
            added |= {"data.channels": "[C3,O1,C4]"}
    elif "data" not in keys:
        added |= SIMULATED
    smaller = SMALLER | ({"data.subjects": "1-3"} if "cluster" in keys else {})
    added |= ON_CLUSTER if "cluster" in keys else {}
    added |= {"model.pretrained": "false"} if "esener2023" in line else {}  # No download.
    added |= SEARCH if is_search and "haga2020" in line else {}
    kept = []
    for each in arguments:
        key = each.partition("=")[0]
        if key == "model":  # Two models show that a sweep works.
            each = ",".join(each.split(",")[:2])
        kept.append(f"{key}={smaller[key]}" if key in smaller else each)
    more = {key: value for key, value in added.items() if key not in keys} | SHORT
    # Hydra wants its flags before or after all settings.
    at = max((n + 1 for n, each in enumerate(kept) if "=" in each), default=len(kept))
    return [*kept[:at], *(f"{key}={value}" for key, value in more.items()), *kept[at:]]


def in_a_fork(words, address):
    request = {"words": words, "folder": str(Path.cwd()), "environment": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(address)
        socket.send_fds(connection, [b"\0"], [0, 1, 2])
        connection.sendall(json.dumps(request).encode() + b"\n")
        return connection.recv(1)[0]


if __name__ == "__main__":
    words = sys.argv[1:]
    start = re.match(r"-m eegdl[. ](train|optimize)\b", " ".join(words))
    if start and "--help" not in words:
        count = len(start[0].split())
        words = [*words[:count], *shrunk(words[count:], start[1] == "optimize")]
    if (address := os.environ.get("FORK_SERVER")) and words[0] not in ("-c", "-W"):
        sys.exit(in_a_fork(words, address))
    os.execv(sys.executable, [sys.executable, *words])
