"""``eegdl verify`` and ``eegdl identify``, whose exit status is the decision."""

import argparse
import json
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from eegdl.cli.errors import WANTS_TRACEBACK
from eegdl.cli.login_commands import options
from eegdl.cli.options import signal_options
from eegdl.errors import InputError
from eegdl.login import Decision

if TYPE_CHECKING:
    from eegdl.login import Login

ACCEPTED, REJECTED, ERROR = 0, 1, 2


def verify(arguments: Sequence[str]) -> None:
    """Run ``eegdl verify``. Exit with 0 if accepted, 1 if rejected, and 2 on an error."""
    description = "Is it this person? Exits 0 for yes, 1 for no, 2 for an error."
    parser = options.make_parser("verify", description)
    parser.add_argument("name", metavar="NAME")
    parsed = _parse(parser, arguments)
    hints = signal_options(parsed)
    _decide(parsed, lambda login: login.verify(parsed.name, parsed.files, **hints))


def identify(arguments: Sequence[str]) -> None:
    """Run ``eegdl identify``. Exit with 0 for a match, 1 for no match, and 2 on an error."""
    description = "Who is it? Exits 0 for somebody, 1 for nobody, 2 for an error."
    parser = options.make_parser("identify", description)
    parsed = _parse(parser, arguments)
    _decide(parsed, lambda login: login.identify(parsed.files, **signal_options(parsed)))


def _parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    options.add_recording_options(parser)
    try:
        return parser.parse_args(arguments)
    except SystemExit as stop:
        # The help exits with 0, which means "accepted". A NAME of -h must not exploit that.
        raise SystemExit(stop.code if len(arguments) == 1 else ERROR) from None


def _decide(parsed: argparse.Namespace, ask: Callable[["Login"], Decision]) -> None:
    try:
        with options.opened_login(parsed) as login:
            decision = ask(login)
    except Exception as error:
        if parsed.json:
            print(json.dumps(asdict(Decision(False, None, None, str(error))) | {"cause": "error"}))
        if isinstance(error, InputError | OSError) and not WANTS_TRACEBACK:
            raise
        # An uncaught exception would exit with 1, which means "rejected".
        traceback.print_exc()
        sys.exit(ERROR)
    if parsed.json:
        print(json.dumps(asdict(decision)))
    elif decision.is_error:
        print(f"error: {decision.message}", file=sys.stderr)
    else:
        print(_summary(decision))
    sys.exit(ACCEPTED if decision else ERROR if decision.is_error else REJECTED)


def _summary(decision: Decision) -> str:
    outcome = f"accepted: {decision.person}" if decision else f"rejected: not {decision.person}"
    if decision.person is None:
        outcome = f"nobody: {decision.message}"
    if decision.score is None:
        return outcome
    left_out = f", {decision.n_left_out} flawed left out" if decision.n_left_out else ""
    figures = f"score {decision.score:.4g}, threshold {decision.threshold:.4g}"
    return f"{outcome} ({figures}, {len(decision.scores)} window(s){left_out})"
