# @package model.feature
_target_: eegdl.features.PhaseLockingValue
bands: [[12, 30], [30, 45]]  # Hz
