# @package _global_
defaults:
  - /matcher
  - /feature: waveform
  - /scorer: dtw
