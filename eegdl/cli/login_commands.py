"""The commands that take a signal, from files or a board: ``enroll``, ``verify``, ``identify``."""

import json
import sys
import traceback
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eegdl.cli.command import SIGNAL_OPTIONS, WANTS_TRACEBACK
from eegdl.cli.gallery_commands import application_parser, opened_login, positive
from eegdl.errors import InputError, listing
from eegdl.login import Decision, Refused
from eegdl.progress import note

if TYPE_CHECKING:
    from eegdl.login import Headset, Login

ACCEPTED, REJECTED, ERROR = 0, 1, 2


def enroll() -> None:
    parser = _parser("enroll", "Enroll a person from their recordings.", seconds=60)
    parser.add_argument("--replace", action="store_true", help="replace their template")
    parser.add_argument("--add", action="store_true", help="extend it, as with another day")
    meaning = "even if it matches somebody else, or if an addition does not match"
    parser.add_argument("--force", action="store_true", help=meaning)
    parsed = _parse(parser)
    if Path(parsed.name).suffix and Path(parsed.name).is_file():
        parser.error(f"{parsed.name} is a file; the person's NAME comes first")
    try:
        with opened_login(parsed) as login:
            options = {key: vars(parsed)[key] for key in ("replace", "add", "force")}
            is_new = parsed.name not in login.people
            if parsed.board and not parsed.replace and is_new == parsed.add:
                login.enroll(parsed.name, [], **options)  # Fail before the recording.
            report = login.enroll_with_report(parsed.name, **_signal(parsed, login), **options)
            check = login.self_check
    except InputError as error:
        if parsed.json:
            print(json.dumps({"cause": getattr(error, "cause", "error"), "message": str(error)}))
        raise
    warnings = [*report.warnings, *check.alarms]
    if parsed.json:
        found = {key: getattr(report, key) for key in ("usable", "held_out_accepted", "matches")}
        person = {"person": parsed.name, "windows": report.n_windows}
        print(json.dumps(person | found | {"warnings": warnings}))
        return
    print(f"enrolled: {parsed.name} ({report.n_windows} window(s))")
    note(f"{100 * report.usable:.0f} % of the recording was usable.")
    if report.matches:
        note(f"It would be accepted as {listing(report.matches)}.")
    for warning in warnings:
        note(warning)


def verify() -> None:
    description = "Is it this person? Exits 0 for yes, 1 for no, 2 for an error."
    parser = _parser("verify", description, seconds=10)
    parser.add_argument(
        "--continuous",
        metavar="MEMORY",
        nargs="?",
        const=10.0,
        type=positive(float),
        help="with a --board: decide again and again on the last MEMORY seconds (default: 10)",
    )
    parsed = _parse_for_decision(parser)
    if parsed.continuous and not parsed.board:
        parser.error("--continuous needs a --board")

    def ask(login: "Login") -> Decision:
        if parsed.board and parsed.name not in login.people:
            return login.verify(parsed.name, [])  # Fail before the recording.
        if parsed.continuous:
            return _follow(parsed, login)
        return login.verify(parsed.name, **_signal(parsed, login))

    _decide(parsed, ask)


def identify() -> None:
    description = "Who is it? Exits 0 for somebody, 1 for nobody, 2 for an error."
    parsed = _parse_for_decision(_parser("identify", description, seconds=10))
    _decide(parsed, lambda login: login.identify(**_signal(parsed, login)))


def _parser(command: str, description: str, seconds: float) -> ArgumentParser:
    """``seconds`` is how long a board records by default."""
    parser = application_parser(command, description, *SIGNAL_OPTIONS, "--json")
    if command != "identify":
        parser.add_argument("name", metavar="NAME")
    parser.add_argument("files", metavar="FILE", nargs="*", help="recordings of one person")
    parser.add_argument("--board", help="record from a BrainFlow board, such as muse_2")
    parser.add_argument(
        "--board-option",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="an input parameter of the board, such as serial_port=/dev/ttyUSB0",
    )
    parser.add_argument("--seconds", type=positive(float), help=f"to record (default: {seconds:g})")
    parser.set_defaults(default_seconds=seconds)
    return parser


def _parse(parser: ArgumentParser) -> Namespace:
    # parse_intermixed_args does not take "--" before a name that starts with a dash.
    parsed = parser.parse_args() if "--" in sys.argv else parser.parse_intermixed_args()
    if bool(parsed.files) == bool(parsed.board):
        parser.error("name a FILE, or else a --board")
    if parsed.files and (parsed.seconds or parsed.board_option):
        parser.error("--seconds and --board-option need a --board")
    if parsed.board and parsed.sfreq:
        parser.error("a --board knows its rate")
    return parsed


def _parse_for_decision(parser: ArgumentParser) -> Namespace:
    try:
        return _parse(parser)
    except SystemExit as stop:
        # The help exits with 0, which means "accepted". A NAME of -h must not exploit that.
        raise SystemExit(stop.code if len(sys.argv[1:]) == 1 else ERROR) from None


def _signal(parsed: Namespace, login: "Login") -> dict[str, Any]:
    """The keyword arguments that give ``Login`` a signal. A board records it first."""
    if parsed.files:
        about = {key: vars(parsed)[key] for key in ("sfreq", "channels", "unit")}
        return {"signal": parsed.files, **about}
    with _headset(parsed, login) as headset:
        return {"signal": headset.record(parsed.seconds or parsed.default_seconds)}


def _headset(parsed: Namespace, login: "Login") -> "Headset":
    """The board that the options name, if it has the channels that the model needs."""
    from eegdl.login import Headset
    from eegdl.recordings.formats.channels import key_of

    options = dict(each.partition("=")[::2] for each in parsed.board_option)
    headset = Headset(parsed.board, parsed.channels, parsed.unit, **options)
    if missing := [n for n in login.channels if key_of(n) not in map(key_of, headset.channels)]:
        raise Refused(
            "missing_channels",
            f"The board has {listing(headset.channels, 8)}, and the model also needs "
            f"{listing(missing, 6)}.\nName its electrodes in --channels, or train on this device.",
        )
    return headset


def _follow(parsed: Namespace, login: "Login") -> Decision:
    """Print each change of the outcome, and return the last decision."""
    with _headset(parsed, login) as headset:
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


def _decide(parsed: Namespace, ask: Callable[["Login"], Decision]) -> None:
    try:
        with opened_login(parsed) as login:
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
