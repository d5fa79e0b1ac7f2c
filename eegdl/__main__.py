"""The ``eegdl`` command."""

import sys
from importlib import import_module

from eegdl import __version__
from eegdl.errors import did_you_mean

# Each command's module, its function if that is not ``main``, and what it does.
_COMMANDS = {
    "train": ("train", "", "train, enroll, score and report"),
    "evaluate": ("evaluate", "", "score a run's saved models again"),
    "optimize": ("optimize", "", "choose channels"),
    "report": ("report", "", "compare runs on a leaderboard"),
    "info": ("info", "", "show what eegdl makes of recordings"),
    "init": ("shell.managing", "init", "give a login application a run's model"),
    "enroll": ("shell.managing", "enroll", "add a person"),
    "verify": ("shell.deciding", "verify", "is it this person?"),
    "identify": ("shell.deciding", "identify", "who is it?"),
    "remove": ("shell.managing", "remove", "erase a person"),
    "list": ("shell.managing", "list_", "show applications, people and tokens"),
    "audit": ("shell.managing", "audit", "show the latest decisions"),
    "token": ("shell.managing", "token", "make or revoke a token"),
    "serve": ("shell.serving", "serve", "serve the login over HTTP"),
}


def main() -> None:
    command, *arguments = sys.argv[1:] or [""]
    if command in ("-h", "--help", "--version"):
        print(f"eegdl {__version__}" if command == "--version" else _usage())
        return
    if command not in _COMMANDS:
        problem = f"There is no command {command}." if command else "Name a command."
        print(f"error: {problem}{did_you_mean(command, _COMMANDS)}\n{_usage()}", file=sys.stderr)
        sys.exit(2)
    module, function, _ = _COMMANDS[command]
    if not function:
        sys.argv[1:] = arguments
        import_module(f"eegdl.{module}").main()
        return
    from eegdl.cli.errors import friendly_errors

    with friendly_errors():
        getattr(import_module(f"eegdl.{module}"), function)(arguments)


def _usage() -> str:
    lines = [f"  {name:10}{purpose}" for name, (_, _, purpose) in _COMMANDS.items()]
    return "\n".join(["usage: eegdl COMMAND ...", "", *lines, "", "Each command has a --help."])


if __name__ == "__main__":
    main()
