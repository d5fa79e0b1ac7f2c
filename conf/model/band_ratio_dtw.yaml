# @package _global_
# Matcher: band_ratio plus dynamic time warping (Fladby 2008)
defaults:
  - /matcher
  - _self_

model:
  feature:
    _target_: eegdl.features.Concatenation
    parts:
      - _target_: eegdl.features.FladbyFeatures
        names: [p_beta_low, p_beta_high, p_theta, p_alpha]
      - _target_: eegdl.features.Waveform
        band: gamma
  scorer:
    _target_: eegdl.scoring.Sum
    widths: [4]
    weights: [1.0, 0.05]  # on 16 s in µV, the DTW distances are about 20 times the ratios
    parts:
      - _target_: eegdl.scoring.Ratio
      - _target_: eegdl.scoring.DTW
        radius: 0.05
