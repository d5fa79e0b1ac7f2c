"""Enroll, verify and identify people with a saved model. Training does not depend on this."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from eegdl.login.decision import Decision, Refused

if TYPE_CHECKING:
    from eegdl.login.headset import Headset
    from eegdl.login.login import Login
    from eegdl.login.stream import Stream

__all__ = ["Decision", "Headset", "Login", "Refused", "Stream"]


def __getattr__(name: str) -> Any:
    # These import torch or MNE, which commands such as `eegdl list` do not need.
    if name not in ("Headset", "Login", "Stream"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{name.lower()}"), name)
