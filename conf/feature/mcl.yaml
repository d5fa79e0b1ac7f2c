# @package model.feature
_target_: eegdl.features.MeanCurveLength
bands: null  # such as [[12, 30], [30, 45]] in Hz; null is broadband
log: false
