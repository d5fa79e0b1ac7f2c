"""Data modules cut recordings into the samples that models take, and cache them on disk."""

from eegdl.datamodules.cubecode import CubeCodes
from eegdl.datamodules.datamodule import DataModule
from eegdl.datamodules.evoked import Evoked
from eegdl.datamodules.windows import BandWindows, Windows

__all__ = ["BandWindows", "CubeCodes", "DataModule", "Evoked", "Windows"]
