# @package model.feature
_target_: eegdl.features.WaveletEnergies
wavelet: bior4.4
levels: 5
