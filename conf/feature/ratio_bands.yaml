# @package model.feature
_target_: eegdl.features.FladbyFeatures
names: [p_beta_low, p_beta_high, p_theta, p_alpha]
peak_from: 0.0  # Hz, where pf and pfm start
