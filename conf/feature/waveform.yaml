# @package model.feature
_target_: eegdl.features.Waveform
band: gamma  # delta, theta, alpha, beta_low, beta_high, broad, [low, high] in Hz, or null
