# @package model.feature
_target_: eegdl.features.FladbyFeatures
names: [p_beta_low, p_beta_high, p_theta, p_alpha]
