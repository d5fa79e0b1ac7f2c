"""The arguments that several commands share."""

import argparse
from typing import Any


def add_trust_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--trust``."""
    parser.add_argument(
        "--trust",
        metavar="PACKAGE",
        action="append",
        default=[],
        help="load a model that is made of this package's classes",
    )


def add_force_option(parser: argparse.ArgumentParser) -> None:
    """Add ``--force``."""
    parser.add_argument(
        "--force", action="store_true", help="also replace files that eegdl did not write"
    )


def add_model_options(parser: argparse.ArgumentParser) -> None:
    """Add ``--trust`` and ``--device``."""
    add_trust_option(parser)
    parser.add_argument("--device", default="cpu", help="such as cuda (default: cpu)")


def add_signal_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that describe recordings, and the model options."""
    parser.add_argument("--sfreq", type=float, help="sampling rate in Hz, if the files lack it")
    parser.add_argument("--channels", help="names of all columns in the files, as in Fp1,Fp2")
    parser.add_argument("--unit", help="uV, mV or V, if the files lack it")
    add_model_options(parser)


def signal_options(parsed: argparse.Namespace) -> dict[str, Any]:
    """The parsed ``sfreq``, ``channels`` and ``unit``, as keyword arguments."""
    return {key: getattr(parsed, key) for key in ("sfreq", "channels", "unit")}
