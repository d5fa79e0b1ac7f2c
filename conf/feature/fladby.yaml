# @package model.feature
_target_: eegdl.features.FladbyFeatures
names: null  # such as [zcr, p_alpha]; null is all 25
peak_from: 0.0  # Hz, where pf and pfm start
