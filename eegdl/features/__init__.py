"""Hand-crafted features: parameter-free modules from windows in µV to numbers."""

from eegdl.features.curve_length import MeanCurveLength

__all__ = ["MeanCurveLength"]
