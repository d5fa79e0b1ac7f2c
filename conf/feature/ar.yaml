# @package model.feature
_target_: eegdl.features.BurgCoefficients
order: 5
