"""The arguments that several commands take."""

import argparse
import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from eegdl.cli.libraries import import_libraries
from eegdl.login.gallery.application import DEFAULT_NAME, Application
from eegdl.login.gallery.database import Database

if TYPE_CHECKING:
    from eegdl.login import Login


def make_parser(command: str, description: str, one_app: bool = True) -> argparse.ArgumentParser:
    """Make a command's parser, with the ``--gallery`` option.

    Parameters
    ----------
    command
        The command's name.
    description
        The first line of its help.
    one_app
        Whether the command works on one application, and so takes ``--app``.

    Returns
    -------
    The parser.
    """
    program = f"eegdl {command}"
    parser = argparse.ArgumentParser(program, description=description, allow_abbrev=False)
    parser.add_argument(
        "--gallery", help="a file or a PostgreSQL URL (default: $EEGDL_GALLERY, or gallery.db)"
    )
    if one_app:
        parser.add_argument(
            "--app",
            default=os.environ.get("EEGDL_APP") or DEFAULT_NAME,
            help=f"the application in the gallery (default: $EEGDL_APP, or {DEFAULT_NAME})",
        )
    return parser


def positive(kind: type) -> Callable[[str], Any]:
    """Make an argparse type that accepts numbers above 0 and below 2**31.

    Parameters
    ----------
    kind
        ``int`` or ``float``.

    Returns
    -------
    The function to pass as ``type``.
    """

    def positive_number(text: str) -> Any:
        if not 0 < (number := kind(text)) < 2**31:
            raise ValueError(text)
        return number

    return positive_number


@contextmanager
def opened_application(parsed: argparse.Namespace) -> Iterator[Application]:
    """Open the application that ``--gallery`` and ``--app`` name, without loading its model."""
    with closing(Database(parsed.gallery)) as database:
        yield Application(database, parsed.app)


def opened_login(parsed: argparse.Namespace) -> "Login":
    """Open the application that ``--gallery`` and ``--app`` name, and load its model."""
    # Report a wrong gallery or application before the slow import of torch.
    with opened_application(parsed) as application, application.reading():
        pass
    import_libraries()
    from eegdl.login import Login

    return Login(None, parsed.gallery, parsed.app, trust=parsed.trust, device=parsed.device)
