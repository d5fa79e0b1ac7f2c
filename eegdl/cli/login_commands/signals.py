"""Where a command's signal comes from: files, or a live board."""

import argparse
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from eegdl.cli.login_commands.options import positive
from eegdl.cli.options import add_signal_options, signal_options
from eegdl.errors import listing
from eegdl.login import Refused

if TYPE_CHECKING:
    from eegdl.login import Headset, Login


def parse_with_signal(
    parser: argparse.ArgumentParser, arguments: Sequence[str], seconds: float
) -> argparse.Namespace:
    """Add the options for files and boards, and parse. ``seconds`` is the default to record."""
    parser.add_argument("files", metavar="FILE", nargs="*", help="recordings of one person")
    add_signal_options(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--board", help="record from a BrainFlow board, such as muse_2")
    parser.add_argument(
        "--board-option",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="an input parameter of the board, such as serial_port=/dev/ttyUSB0",
    )
    parser.add_argument("--seconds", type=positive(float), help=f"to record (default: {seconds:g})")
    # Only the usual parser takes "--" before a name that starts with a dash.
    parse = parser.parse_args if "--" in arguments else parser.parse_intermixed_args
    parsed = parse(arguments)
    if bool(parsed.files) == bool(parsed.board):
        parser.error("name a FILE, or else a --board")
    if parsed.files and (parsed.seconds or parsed.board_option):
        parser.error("--seconds and --board-option need a --board")
    if parsed.board and (parsed.sfreq or parsed.unit):
        parser.error("a --board knows its rate and its unit")
    parsed.default_seconds = seconds
    return parsed


def signal_of(parsed: argparse.Namespace, login: "Login") -> dict[str, Any]:
    """The signal and what describes it, as keyword arguments. A board records it first."""
    if parsed.files:
        return {"signal": parsed.files, **signal_options(parsed)}
    with headset_of(parsed, login) as headset:
        return {"signal": headset.record(parsed.seconds or parsed.default_seconds)}


def headset_of(parsed: argparse.Namespace, login: "Login") -> "Headset":
    """The board that the options name, if it has the channels that the model needs."""
    from eegdl.login import Headset
    from eegdl.recordings.formats.channels import key_of

    options = dict(each.partition("=")[::2] for each in parsed.board_option)
    headset = Headset(parsed.board, parsed.channels, **options)
    if missing := [n for n in login.channels if key_of(n) not in map(key_of, headset.channels)]:
        raise Refused(
            "missing_channels",
            f"The board has {listing(headset.channels, 8)}, and the model also needs "
            f"{listing(missing, 6)}.\nName its electrodes in --channels, or train on this device.",
        )
    return headset
