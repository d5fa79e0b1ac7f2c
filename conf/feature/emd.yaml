# @package model.feature
_target_: eegdl.features.ModeDescriptors
n_modes: 2
