# @package model.feature
_target_: eegdl.features.Aperiodic
band: [1, 40]  # Hz
segment: 2.0  # seconds in one of Welch's segments
