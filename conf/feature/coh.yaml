# @package model.feature
_target_: eegdl.features.BandCoherence
bands: [[12, 30], [30, 45]]  # Hz
