# @package _global_
defaults:
  - /matcher
  - /feature: ratio_bands
  - /scorer: ratio
