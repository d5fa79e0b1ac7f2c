# @package _global_
# Whitened: the offset and slope of the 1/f spectrum
defaults:
  - /whitened
  - /feature: aperiodic
