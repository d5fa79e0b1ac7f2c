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
from eegdl.cli.login_commands.signals import headset_of, parse_with_signal, signal_of
from eegdl.errors import InputError
from eegdl.login import Decision, Refused

if TYPE_CHECKING:
    from eegdl.login import Login

ACCEPTED, REJECTED, ERROR = 0, 1, 2


def verify(arguments: Sequence[str]) -> None:
    """Run ``eegdl verify``. Exit with 0 if accepted, 1 if rejected, and 2 on an error."""
    description = "Is it this person? Exits 0 for yes, 1 for no, 2 for an error."
    parser = options.make_parser("verify", description)
    parser.add_argument("name", metavar="NAME")
    parser.add_argument(
        "--continuous",
        metavar="MEMORY",
        nargs="?",
        const=10.0,
        type=options.positive(float),
        help="with a --board: decide again and again on the last MEMORY seconds (default: 10)",
    )
    parsed = _parse(parser, arguments)
    if parsed.continuous and not parsed.board:
        parser.error("--continuous needs a --board")

    def ask(login: "Login") -> Decision:
        if parsed.board and parsed.name not in login.people:
            return login.verify(parsed.name, [])  # It says why, before anybody has to sit still.
        if parsed.continuous:
            return _follow(parsed, login)
        return login.verify(parsed.name, **signal_of(parsed, login))

    _decide(parsed, ask)


def identify(arguments: Sequence[str]) -> None:
    """Run ``eegdl identify``. Exit with 0 for a match, 1 for no match, and 2 on an error."""
    description = "Who is it? Exits 0 for somebody, 1 for nobody, 2 for an error."
    parser = options.make_parser("identify", description)
    parsed = _parse(parser, arguments)
    _decide(parsed, lambda login: login.identify(**signal_of(parsed, login)))


def _parse(parser: argparse.ArgumentParser, arguments: Sequence[str]) -> argparse.Namespace:
    try:
        return parse_with_signal(parser, arguments, seconds=10)
    except SystemExit as stop:
        # The help exits with 0, which means "accepted". A NAME of -h must not exploit that.
        raise SystemExit(stop.code if len(arguments) == 1 else ERROR) from None


def _follow(parsed: argparse.Namespace, login: "Login") -> Decision:
    """Print each change of the outcome, and return the last decision."""
    with headset_of(parsed, login) as headset:
        about = {"sfreq": headset.sfreq, "channels": headset.channels}
        stream = login.stream(parsed.name, memory=parsed.continuous, **about)  # type: ignore[arg-type]
        shown = stream.decision.cause
        try:
            for chunk in headset.chunks(parsed.seconds):
                if (decision := stream.add(chunk)).cause != shown:
                    text = f"refused: {decision.cause}" if decision.is_error else _summary(decision)
                    print(json.dumps(asdict(decision)) if parsed.json else text, flush=True)
                shown = decision.cause
        except Refused as refusal:
            stream.refuse(refusal)
            raise
    return stream.decision


def _decide(parsed: argparse.Namespace, ask: Callable[["Login"], Decision]) -> None:
    try:
        with options.opened_login(parsed) as login:
            decision = ask(login)
    except Exception as error:
        if parsed.json:
            cause = error.cause if isinstance(error, Refused) else "error"
            print(json.dumps(asdict(Decision(False, None, None, str(error))) | {"cause": cause}))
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
