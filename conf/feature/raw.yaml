# @package model.feature
_target_: eegdl.features.Waveform
band: null
