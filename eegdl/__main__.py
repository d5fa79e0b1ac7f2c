"""The ``eegdl`` command. It imports only the module of the command that it runs."""

import sys
from pkgutil import resolve_name

from eegdl import __version__
from eegdl.cli.command import friendly_errors
from eegdl.errors import InputError, did_you_mean

# Each command's function, which reads ``sys.argv``, and its line in the help.
_COMMANDS = {
    "train": ("train:main", "train, enroll, score and report"),
    "evaluate": ("evaluate:main", "score a run's saved models again"),
    "optimize": ("optimize:main", "choose channels"),
    "report": ("report:main", "compare runs on a leaderboard"),
    "explain": ("cli.model_commands:explain", "show what a saved model relies on"),
    "embed": ("cli.model_commands:embed", "embed recordings with a saved model"),
    "export": ("cli.model_commands:export", "write a model for torch and ONNX"),
    "info": ("info:main", "show how eegdl reads recordings"),
    "init": ("cli.gallery_commands:init", "set up a login from a run's model"),
    "enroll": ("cli.login_commands:enroll", "add a person"),
    "verify": ("cli.login_commands:verify", "check a claimed identity"),
    "identify": ("cli.login_commands:identify", "find a person in the gallery"),
    "remove": ("cli.gallery_commands:remove", "erase a person"),
    "list": ("cli.gallery_commands:list_", "show applications, people and tokens"),
    "audit": ("cli.gallery_commands:audit", "show the latest decisions"),
    "token": ("cli.gallery_commands:token", "make or revoke a token"),
    "unlock": ("cli.gallery_commands:unlock", "lift a lock after failed attempts"),
    "serve": ("cli.gallery_commands:serve", "serve the login over HTTP"),
}


@friendly_errors()
def main() -> None:
    command = sys.argv.pop(1) if sys.argv[1:] else ""
    lines = "\n".join(f"  {name:10}{purpose}" for name, (_, purpose) in _COMMANDS.items())
    usage = f"usage: eegdl COMMAND ...\n\n{lines}\n\nEach command has a --help."
    if command in _COMMANDS:
        # As with `python -m`, a module in the working directory can be named as a _target_.
        sys.path.append("")
        resolve_name(f"eegdl.{_COMMANDS[command][0]}")()
    elif command in ("-h", "--help", "--version"):
        print(f"eegdl {__version__}" if command == "--version" else usage)
    else:
        problem = f"There is no command {command}." if command else "Name a command."
        raise InputError(f"{problem}{did_you_mean(command, _COMMANDS)}\n{usage}")


if __name__ == "__main__":
    main()
