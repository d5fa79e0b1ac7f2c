# @package model.feature
_target_: eegdl.features.BandPower
bands: [[12, 30], [30, 45]]  # Hz
log: false
