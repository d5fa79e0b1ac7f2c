# @package model.feature
_target_: eegdl.features.WelchCoherence
band: [1, 40]  # Hz
segment: 1.0  # seconds in one of Welch's segments
imaginary: false
