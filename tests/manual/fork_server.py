"""Import the large libraries once, and fork a process for each command that ``shrink.py`` sends.

A command imports eegdl itself, and has its caller's folder, environment and streams.
"""

import gc
import json
import os
import runpy
import signal
import socket
import sys
import threading
from importlib import import_module
from pathlib import Path

# Not timm: it imports wandb, whose temporary folders the first command to end would delete.
LIBRARIES = "torch._dynamo lightning mne.io pandas scipy.signal scipy.stats matplotlib.figure"


def serve(server):
    """Return in a new process for each command, with its request."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while True:
        connection = server.accept()[0]
        if not os.fork():
            break
        connection.close()
    server.close()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    streams = socket.recv_fds(connection, 1, 3)[1]
    with connection.makefile() as file:
        request = json.loads(file.readline())
    if not (command := os.fork()):
        connection.close()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
            os.close(stream)
        return request

    def end_with_the_caller():
        connection.recv(1)
        os.kill(command, signal.SIGTERM)

    threading.Thread(target=end_with_the_caller, daemon=True).start()
    try:
        connection.sendall(bytes([os.waitstatus_to_exitcode(os.waitpid(command, 0)[1]) % 256]))
    finally:
        os._exit(0)


def run(words, folder, environment):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[0] = folder
    if words[0] == "-m":
        sys.argv = words[1:]
        runpy.run_module(words[1], run_name="__main__", alter_sys=True)
    else:
        sys.argv, sys.path[0] = words, str(Path(words[0]).absolute().parent)
        runpy.run_path(words[0], run_name="__main__")


if __name__ == "__main__":
    listening = socket.socket(fileno=int(sys.argv[1]))
    for name in LIBRARIES.split():
        import_module(name)
    gc.freeze()
    run(**serve(listening))
