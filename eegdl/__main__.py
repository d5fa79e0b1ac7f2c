"""The ``eegdl`` command."""

import sys
from importlib import import_module

from eegdl import __version__
from eegdl.errors import did_you_mean

# Maps each command to its module, its function (empty for ``main``) and its line in the help.
_COMMANDS = {
    "train": ("train", "", "train, enroll, score and report"),
    "evaluate": ("evaluate", "", "score a run's saved models again"),
    "optimize": ("optimize", "", "choose channels"),
    "report": ("report", "", "compare runs on a leaderboard"),
    "explain": ("cli.model_commands", "explain", "show what a saved model relies on"),
    "embed": ("cli.model_commands", "embed", "embed recordings with a saved model"),
    "export": ("cli.model_commands", "export", "write a model for torch and ONNX"),
    "info": ("info", "", "show how eegdl reads recordings"),
    "init": ("cli.login_commands.management", "init", "set up a login from a run's model"),
    "enroll": ("cli.login_commands.management", "enroll", "add a person"),
    "verify": ("cli.login_commands.decisions", "verify", "check a claimed identity"),
    "identify": ("cli.login_commands.decisions", "identify", "find a person in the gallery"),
    "remove": ("cli.login_commands.management", "remove", "erase a person"),
    "list": ("cli.login_commands.management", "list_", "show applications, people and tokens"),
    "audit": ("cli.login_commands.management", "audit", "show the latest decisions"),
    "token": ("cli.login_commands.management", "token", "make or revoke a token"),
    "unlock": ("cli.login_commands.management", "unlock", "lift a lock after failed attempts"),
    "serve": ("cli.login_commands.serve", "serve", "serve the login over HTTP"),
}


def main() -> None:
    """Run the command that ``sys.argv`` names."""
    command, *arguments = sys.argv[1:] or [""]
    if command in ("-h", "--help", "--version"):
        print(f"eegdl {__version__}" if command == "--version" else _usage())
        return
    if command not in _COMMANDS:
        problem = f"There is no command {command}." if command else "Name a command."
        print(f"error: {problem}{did_you_mean(command, _COMMANDS)}\n{_usage()}", file=sys.stderr)
        sys.exit(2)
    module, function, _ = _COMMANDS[command]
    # As with `python -m`, a module in the working directory can be named as a _target_.
    sys.path.append("")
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
