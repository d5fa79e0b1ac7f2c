# @package _global_
# Matcher: waveforms, compared by dynamic time warping
defaults:
  - /matcher
  - /feature: waveform
  - /scorer: dtw
