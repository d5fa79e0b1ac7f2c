"""Enroll, verify and identify with a saved model. Nothing that trains depends on this."""

from eegdl.login.decision import Decision, Refused
from eegdl.login.login import Login
from eegdl.login.stream import Stream

__all__ = ["Decision", "Login", "Refused", "Stream"]
