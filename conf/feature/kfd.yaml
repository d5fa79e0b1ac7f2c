# @package model.feature
_target_: eegdl.features.KatzDimension
