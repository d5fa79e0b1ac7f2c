# @package model.feature
_target_: eegdl.features.LogCovariance
bands: [[1, 8], [8, 13], [13, 30], [30, 50]]  # Hz
shrinkage: 1e-3
