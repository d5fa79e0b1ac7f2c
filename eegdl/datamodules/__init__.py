"""Recordings in, samples out: the inputs of models, built once and kept on disk."""

from eegdl.datamodules.cubecode import CubeCodes
from eegdl.datamodules.datamodule import DataModule
from eegdl.datamodules.windows import BandWindows, Windows

__all__ = ["BandWindows", "CubeCodes", "DataModule", "Windows"]
